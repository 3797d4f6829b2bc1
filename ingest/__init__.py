"""From files to checked rows in the archive."""
