"""Sections and maps from the public models, wells and lines. See docs/subsurface.md."""
