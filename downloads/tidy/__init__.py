"""The readings and the models of a selection as tidy tables, and the files that hold them."""
