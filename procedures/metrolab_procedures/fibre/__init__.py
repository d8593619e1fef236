"""A test set for the geometry of fibre end faces, after IEC 61745:2017."""
