"""The database, made ready for a command."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from django.core.management import CommandError, call_command
from django.db import InterfaceError, OperationalError, connection, connections
from django.db.migrations.executor import MigrationExecutor

from sigeof.home import Home
from sigeof.stack import locks
from sigeof.stack.errors import StackError
from sigeof.stack.private import PrivateStack

LOCK_PATIENCE_S, RETRY_AFTER_S = 0.05, 1

T = TypeVar("T")


@contextmanager
def servers_running() -> Iterator[PrivateStack]:
    import psycopg
    from kombu.exceptions import OperationalError as BrokerError
    from redis import RedisError

    stack = PrivateStack(Home.from_environment())
    with stack.in_use():
        try:
            yield stack
        except (OperationalError, InterfaceError, psycopg.OperationalError) as error:
            raise StackError(f"The database cannot be used: {error}") from error
        except (RedisError, BrokerError) as error:
            raise StackError(f"Redis cannot be used: {error}") from error
        finally:
            connections.close_all()


def migrate() -> None:
    with locks.hold(Home.from_environment().locks / "migrate"):
        between_readers(
            lambda: call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        )


def between_readers(migrating: Callable[[], T]) -> T:
    """Try again until the tables are free. Waiting for them would hold up every new reader."""
    from themes.locks import ImpatienceError, patience

    is_told = False
    while True:
        with suppress(ImpatienceError), patience(LOCK_PATIENCE_S):
            return migrating()
        if not is_told:
            print("A table is being read, perhaps by an export. Waiting for it.", file=sys.stderr)
            is_told = True
        time.sleep(RETRY_AFTER_S)


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def require_territory() -> None:
    from themes.site.stored import settle_territory

    settle_territory()


def require_tables() -> None:
    """Bring a private database up to date. Any other may be shared, so it is only checked."""
    if is_migrated():
        return
    if os.environ.get("DATABASE_URL"):
        raise CommandError("The database's tables are missing or old. Run `sigeof migrate`.")
    migrate()
