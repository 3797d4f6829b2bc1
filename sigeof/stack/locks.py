"""File locks. The system drops them when their holders die, so none is ever stale."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def hold(path: Path, *, shared: bool = False) -> Iterator[IO[str]]:
    """Wait for the lock. A child process that is passed the file goes on holding it."""
    with path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)
        yield file


def is_held(path: Path) -> bool:
    with path.open("a") as file:
        return not _takes(file)


def is_shared(path: Path) -> bool:
    """Waits for an exclusive holder, and lets no other in while it looks."""
    with hold(path, shared=True) as file:
        return not _takes(file)


def _takes(file: IO[str]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
