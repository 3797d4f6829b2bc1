"""One module or package a tool, each with its `TOOL`. Other modules here are shared parts."""
