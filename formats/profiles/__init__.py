"""Readings along a profile, and the models and drawings of its section."""
