"""The lab's standards and earlier calibrations, and whether they are valid."""
