"""Reading and checking a delivery, which changes nothing in the archive."""
