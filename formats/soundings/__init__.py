"""Electrical, electromagnetic and resonance soundings, and their layered models."""
