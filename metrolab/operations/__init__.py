"""What a user can do. The command line is a thin face on these."""
