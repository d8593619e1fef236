"""Writes a run out for other programs and for people."""
