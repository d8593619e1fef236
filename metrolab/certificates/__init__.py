"""The life of a certificate: writing, signing, numbering, amending and verifying it."""
