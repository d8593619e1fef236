"""People's files: from bytes to values, with errors that name the place and the cause."""
