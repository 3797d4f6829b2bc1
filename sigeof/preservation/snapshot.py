"""The database as it stood at one instant, while other work goes on."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction

from themes import partitions


@contextmanager
def snapshot() -> Iterator[Any]:
    """A cursor. The ORM sees the same instant."""
    with partitions.all_kept(), transaction.atomic(durable=True), connection.cursor() as cursor:
        if len(connection.atomic_blocks) == 1:  # a test's own transaction has begun already
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield cursor
