"""A delivery as a new version: which stored records it stands for, and what they pass on."""
