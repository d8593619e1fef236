"""Instrument drivers: one link layer, then one module an instrument."""
