"""OGC API Records over the campaigns. It has a root of its own, beside that of the features."""
