"""Rotary encoders, after JJF 1115-2004."""
