"""Maps of one 1:50,000 sheet, for the tool `sheet-map` and for visitors."""
