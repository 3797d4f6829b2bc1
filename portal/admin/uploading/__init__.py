"""Taking deliveries and whole archives in."""
