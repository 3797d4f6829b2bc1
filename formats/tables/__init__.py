"""Tables in text and in worksheets, and the exports of instruments that are tables."""
