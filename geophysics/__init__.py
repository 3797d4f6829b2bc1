"""Numerics over arrays. Nothing here knows Django or touches a file."""
