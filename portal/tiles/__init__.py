"""Map tiles: records close in, cell means far out."""
