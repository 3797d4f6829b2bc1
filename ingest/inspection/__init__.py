"""Saying what files hold, without a database."""
