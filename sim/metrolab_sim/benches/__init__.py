"""The physics: small seeded worlds."""
