"""What a lab is: its folder, settings, people, rigs, jobs and standards."""
