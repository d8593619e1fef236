"""Height maps on disk, one module a format."""
