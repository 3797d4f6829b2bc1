"""The demo archive: synthetic campaigns, one module a theme."""
