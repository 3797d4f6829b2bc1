"""The one resolver: what the columns of a table mean, and the values that they hold."""
