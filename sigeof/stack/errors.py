class StackError(Exception):
    """A server cannot be started or reached. The message is written for the operator."""
