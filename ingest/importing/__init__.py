"""A whole archive at once: from a tree of files to datasets, with an account of every file."""
