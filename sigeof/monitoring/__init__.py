"""Whether the portal works: health, heartbeats, logs and outages."""
