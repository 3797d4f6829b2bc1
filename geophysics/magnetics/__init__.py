"""Total-field magnetics. Fields are in nT; inclination is positive down, declination east."""
