"""Named locks, shared by every process that uses the database."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, OperationalError, connection, transaction
from psycopg.errors import LockNotAvailable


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


class ImpatienceError(Exception):
    """A lock was not free in time."""


@contextmanager
def patience(seconds: float) -> Iterator[None]:
    """Give up any longer wait for a lock, since others queue behind whoever waits."""
    with connection.cursor() as cursor:
        cursor.execute(f"SET lock_timeout = {round(1000 * seconds)}")
    try:
        yield
    except OperationalError as error:
        if isinstance(error.__cause__, LockNotAvailable):
            raise ImpatienceError from error
        raise
    finally:
        with suppress(Error), connection.cursor() as cursor:  # lost, or in a failed transaction
            cursor.execute("RESET lock_timeout")
