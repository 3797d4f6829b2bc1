"""One module or package a tool, each with its `TOOL`."""
