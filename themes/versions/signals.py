from django.dispatch import Signal

# With `dataset`, inside the transaction that stores it, once its records and lineage are written.
stored = Signal()
