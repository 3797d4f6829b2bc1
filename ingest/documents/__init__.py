"""A campaign's documents: adding them, publishing them and reading their text."""
