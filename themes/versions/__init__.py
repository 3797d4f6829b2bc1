"""A record through the versions of its dataset: which it is, and what has changed."""
