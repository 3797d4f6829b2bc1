"""What is said about the archive as a whole: its metadata, and how much it is used."""
