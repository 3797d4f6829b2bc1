"""Magnetotelluric recordings, and the calibrations of their sensors."""
