"""What is said about the archive as a whole: so far, how much it is used."""
