"""The certificate: one model, and its rendering."""
