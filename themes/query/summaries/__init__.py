"""What is kept about a dataset so that far views and counts need not read its records."""
