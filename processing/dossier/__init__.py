"""Everything about an area in one ZIP. See docs/dossier.md."""
