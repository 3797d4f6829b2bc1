"""What the two seismic themes share: fields, line codes, names of files, and navigation."""
