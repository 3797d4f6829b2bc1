"""Seismic sections and their navigation."""
