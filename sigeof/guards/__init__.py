"""Middleware that refuses a request before any work is done for it."""
