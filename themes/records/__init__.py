"""One stored record: its measurements, its messages, and what is shown with it."""
