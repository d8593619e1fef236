"""The browser face of the operations."""
