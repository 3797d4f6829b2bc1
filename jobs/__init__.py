"""Queued work with progress."""
