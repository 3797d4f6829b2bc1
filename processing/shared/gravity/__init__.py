"""What the gravity tools share."""
