"""What an operator installs once: the ED50 grid, the sheets' index and elevation models."""
