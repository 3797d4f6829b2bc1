"""The cases that run a numerical method beside its peer."""
