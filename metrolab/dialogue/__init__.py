"""Asking the operator, whichever face the operator has."""
