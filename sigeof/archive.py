"""The database, made ready for a command."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError, call_command
from django.db import InterfaceError, OperationalError, connection, connections
from django.db.migrations.executor import MigrationExecutor

from sigeof.home import Home
from sigeof.stack import locks
from sigeof.stack.errors import StackError
from sigeof.stack.private import PrivateStack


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
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def require_tables() -> None:
    """Bring a private database up to date. Any other may be shared, so it is only checked."""
    if is_migrated():
        return
    if os.environ.get("DATABASE_URL"):
        raise CommandError("The database's tables are missing or old. Run `sigeof migrate`.")
    migrate()
