"""Carries out a procedure: steps, blocks, waiting, progress and stopping."""
