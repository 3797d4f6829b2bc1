"""What the magnetic tools and the sheet maps share."""
