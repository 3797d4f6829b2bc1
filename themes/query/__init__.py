"""From a filter to the public records that it selects."""
