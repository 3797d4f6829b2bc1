"""What the two themes of wells share: reading a LAS header, matching names, plotting tracks."""
