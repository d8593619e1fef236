"""A run's append-only journal and its folder."""
