"""Reference data that an operator installs."""

from ingest.reference.installing import add, fetch

__all__ = ["add", "fetch"]
