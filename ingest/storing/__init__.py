"""Writing a checked delivery into the archive."""
