"""Takes a job from its files to a stored result: preparing, running and resuming it."""
