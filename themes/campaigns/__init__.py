"""What describes a campaign: the values of its fields, their headings, and the licences."""
