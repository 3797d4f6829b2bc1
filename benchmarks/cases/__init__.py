"""The cases that run the portal and its commands."""
