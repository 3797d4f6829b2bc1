"""Which columns hold a table's positions, in which CRS, and their coordinates."""
