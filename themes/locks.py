"""Named locks, shared by every process that uses the database."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction


def hold(name: str) -> None:
    """Wait for the lock, and keep it until the transaction ends."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [name])


def try_to_hold(name: str) -> bool:
    """The same without waiting. False if another has it."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(hashtextextended(%s, 0))", [name])
        return bool(cursor.fetchone()[0])


@contextmanager
def shared(name: str) -> Iterator[None]:
    """Keep `hold` waiting for a block, which other such blocks may overlap."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock_shared(hashtextextended(%s, 0))", [name])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock_shared(hashtextextended(%s, 0))", [name])


@contextmanager
def briefly(name: str) -> Iterator[None]:
    """Hold the lock for a block alone, however long the transaction around it goes on."""
    with kept(name), transaction.atomic():
        yield


@contextmanager
def kept(name: str) -> Iterator[None]:
    """Hold the lock for a block, across the transactions in it."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(hashtextextended(%s, 0))", [name])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", [name])
