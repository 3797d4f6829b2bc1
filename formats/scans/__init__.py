"""Scanned sheets, and their tiles."""
