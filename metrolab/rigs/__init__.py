"""What can be done with a rig outside any run: checking it, listing ports, and serving a simulated one."""
