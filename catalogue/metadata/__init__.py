"""One description of each campaign, theme and service, from which every encoding is written."""
