"""Well logs."""
