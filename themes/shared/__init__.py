"""What several themes have in common."""
