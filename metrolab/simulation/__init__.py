"""What every simulated bench has. The benches of the single methods are plug-ins."""
