"""The themes in words: the manual's page, a download's manifest, and the names of options."""
