"""From bytes to text, and from text to numbers, dates and headings."""
