"""Sections and slices through the public models."""
