"""Digitising scanned anomaly maps on the desk."""
