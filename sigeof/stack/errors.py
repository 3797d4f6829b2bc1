class StackError(Exception):
    """A server cannot be started. The message is written for the operator."""
