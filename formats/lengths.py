"""Units of length that several formats name."""

FOOT_M = 0.3048
