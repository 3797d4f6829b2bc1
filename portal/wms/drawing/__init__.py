"""Pixels: where they lie on the ground, and painting them."""
