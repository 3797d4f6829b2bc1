"""The operations between datums."""
