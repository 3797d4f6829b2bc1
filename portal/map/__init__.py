"""The map page, and the small services that only it needs."""
