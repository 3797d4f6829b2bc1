"""Keeping the archive whole: fixity, backup and restore."""
