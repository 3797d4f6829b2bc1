"""What becomes of a stored dataset: its review, publication and history."""
