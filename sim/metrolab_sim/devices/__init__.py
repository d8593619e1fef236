"""Wire protocols, written from the makers' descriptions and not from our drivers."""
