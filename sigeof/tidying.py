"""Clearing a home of what can be made again, and of what killed processes left."""

import shutil
import time
from contextlib import suppress
from pathlib import Path

from geodesy import GRID_NAMES
from sigeof.home import Home
from sigeof.storage import PARTIAL

ABANDONED_S = 24 * 3600
IN_USE_S = 3600


def tidy(home: Home, cache_bytes: int) -> None:
    for entry in [*home.work.glob("*"), *(home.files / PARTIAL).glob("*")]:
        with suppress(FileNotFoundError):  # its owner is alive, or another worker came first
            _remove_if_abandoned(entry)
    _trim(home.cache, cache_bytes)


def _remove_if_abandoned(entry: Path) -> None:
    changed_s = max(path.lstat().st_mtime for path in [entry, *entry.rglob("*")])
    if changed_s > time.time() - ABANDONED_S:
        return
    if entry.is_dir() and not entry.is_symlink():
        shutil.rmtree(entry)
    else:
        entry.unlink()


def _trim(cache: Path, most_bytes: int) -> None:
    """The least recently used go first. The grid stays, for commands that have no database."""
    files = []
    for path in cache.rglob("*"):
        with suppress(FileNotFoundError):
            if path.is_file() and path.name not in GRID_NAMES:
                status = path.stat()
                files.append((max(status.st_atime, status.st_mtime), status.st_size, path))
    excess_bytes = sum(size_bytes for _, size_bytes, _ in files) - most_bytes
    for used_s, size_bytes, path in sorted(files):
        if excess_bytes <= 0 or used_s > time.time() - IN_USE_S:
            return
        path.unlink(missing_ok=True)
        excess_bytes -= size_bytes
