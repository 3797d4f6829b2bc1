"""Gravity, in mGal and positive downward. Heights are in metres and positive upward."""
