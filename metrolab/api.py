"""What `import metrolab` offers."""
