"""Simulated benches with a hidden truth, and devices that speak real protocols."""
