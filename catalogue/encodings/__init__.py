"""A description in each standard. They read no database."""
