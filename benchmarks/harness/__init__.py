"""What the cases stand on: made-up archives, servers and measuring."""
