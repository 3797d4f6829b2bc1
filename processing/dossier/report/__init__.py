"""The dossier's PDF. Importing its modules loads reportlab and matplotlib."""
