"""DOIs through DataCite. Publishing never waits for it: a chore makes it follow the archive."""
