"""Serving many clients, however slow, from a few database connections."""
