"""Moving the private database to a newer PostgreSQL, by dumping it and loading the dump."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sigeof.home import Home
from sigeof.stack import account, locks, postgres
from sigeof.stack.errors import StackError
from sigeof.stack.postgres import Postgres


def upgrade(home: Home) -> Path | None:
    """Gives the folder in which the old cluster is kept, or None if it is the newest already.

    The new cluster is built in a home of its own, so a failure leaves the old one in use.
    """
    old, aside = Postgres(home), Home(home.path / "upgrade")
    if not old.data.exists():
        raise StackError(f"There is no private database in {home.path}.")
    postgres.programs(old.version)  # says what to install
    if old.version == (version := postgres.newest_version()):
        return None
    kept = home.path / f"postgres-{old.version}"
    if kept.exists():
        raise StackError(f"{kept} is in the way. Move it elsewhere.")
    home.create()
    with locks.hold(home.locks / "control"):  # nobody can start to use the servers meanwhile
        if locks.is_held(home.locks / "users"):
            raise StackError("The archive is in use. Stop the portal and other commands first.")
        try:
            _copy(old, aside, postgres.programs(version))
            shutil.rmtree(old.upgraded, ignore_errors=True)
            Postgres(aside).data.rename(old.upgraded)
        finally:
            shutil.rmtree(aside.path, ignore_errors=True)
        old.data.rename(kept)
        old.upgraded.rename(old.data)
    return kept


def _copy(old: Postgres, aside: Home, programs: Path) -> None:
    new, dump = Postgres(aside), str(aside.path / "dump")
    aside.create()
    new.stop()  # of an upgrade that was killed
    shutil.rmtree(new.data, ignore_errors=True)
    with _running(old):
        new.run([str(programs / "pg_dump"), "--format=custom", f"--file={dump}", old.url])
    with _running(new):
        new.run([str(programs / "pg_restore"), "--exit-on-error", f"--dbname={new.url}", dump])
        new.run([str(programs / "psql"), "--no-psqlrc", "--command=ANALYZE", new.url])


@contextmanager
def _running(server: Postgres) -> Iterator[None]:
    account.make_private_folder(server.home.sockets)
    try:
        server.start(durable=True)
        yield
    finally:
        server.stop()
        shutil.rmtree(server.home.sockets, ignore_errors=True)
