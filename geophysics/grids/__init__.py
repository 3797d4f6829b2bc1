"""Surfaces through scattered values, their filters, and profiles across them."""
