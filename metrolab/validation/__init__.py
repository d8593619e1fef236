"""The software's own validation, on the PC that it is installed on."""
