"""OGC API Features: Core (part 1), CRS by reference (part 2), queryables and schemas."""
