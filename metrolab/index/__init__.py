"""Finds runs, and lists one item's results over the years."""
