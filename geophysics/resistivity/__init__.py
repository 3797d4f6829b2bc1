"""Direct current: electrode arrays, and soundings over layers."""
