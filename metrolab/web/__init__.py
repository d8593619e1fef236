"""The browser face: the same work as the commands do, behind routes and pages."""
