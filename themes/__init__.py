"""The archive: models, the theme registry and the selection filter."""
