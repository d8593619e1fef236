"""The roles that instruments fill, and opening a rig."""
