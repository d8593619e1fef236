"""The kinds of standard that belong to no one method, so that any procedure can use the register's entries."""
