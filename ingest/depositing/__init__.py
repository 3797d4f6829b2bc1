"""People outside the portal: depositors who hand data in, and partners who are shown a draft."""
