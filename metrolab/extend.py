"""What a lab's own driver or procedure imports."""
