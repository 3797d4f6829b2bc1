"""The pages for depositors, their submissions and private links."""
