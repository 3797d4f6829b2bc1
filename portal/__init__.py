"""Pages, tiles and the curator's desk."""
