"""Unattended work: a queue on disk, the night that works it off, and the morning's report."""
