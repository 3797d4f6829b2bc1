"""The routes that need a token."""
