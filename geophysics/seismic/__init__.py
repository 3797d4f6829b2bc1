"""Statics, moveout and traces from scanned sections."""
