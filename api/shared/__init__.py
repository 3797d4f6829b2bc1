"""What the routes have in common."""
