"""Tables of readings: from a sheet's cells to rows, with an account of every number in it."""
