"""Checks a rig."""
