"""Coordinate operations, regions and map sheets."""
