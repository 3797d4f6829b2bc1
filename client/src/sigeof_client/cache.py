"""Downloaded files on disk. A file has its name only once it is whole."""

import hashlib
import json
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

MOST_BYTES = 2_000_000_000
ABANDONED_S = 86_400  # after which a half-written file is nobody's
SUFFIX = ".sigeof"  # nothing else in the folder is ever deleted


def usual_folder() -> Path:
    named = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(named or Path.home() / ".cache", "sigeof-client")


@contextmanager
def part_in(folder: Path) -> Iterator[Path]:
    """A name to write under. Whatever has not been moved away by the end is deleted."""
    folder.mkdir(parents=True, exist_ok=True)
    part = folder / f"{uuid4().hex}.part{SUFFIX}"
    try:
        yield part
    finally:
        part.unlink(missing_ok=True)


class Cache:
    """A file's name holds its key and its checksum, so one that was damaged is not served."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def find(self, key: Any) -> Path | None:
        for path in self.folder.glob(f"{_digest(key)}-*{SUFFIX}"):
            with suppress(FileNotFoundError):  # another process has trimmed it
                if path == self._path(key, path):
                    os.utime(path)
                    return path
                path.unlink()
        return None

    def keep(self, key: Any, whole: Path) -> Path:
        self._trim(MOST_BYTES - whole.stat().st_size)
        return whole.replace(self._path(key, whole))

    def _path(self, key: Any, content: Path) -> Path:
        with content.open("rb") as stream:
            checksum = hashlib.file_digest(stream, "sha256").hexdigest()
        return self.folder / f"{_digest(key)}-{checksum[:32]}{SUFFIX}"

    def _trim(self, room_bytes: int) -> None:
        """Those used longest ago go first."""
        with suppress(OSError):  # another process is at it, or has the file open
            found = [(each.stat(), each) for each in self.folder.glob(f"*{SUFFIX}")]
            for about, path in sorted(found, key=lambda each: -each[0].st_mtime):
                if ".part" in path.suffixes:
                    is_kept = time.time() - about.st_mtime < ABANDONED_S
                else:
                    room_bytes -= about.st_size
                    is_kept = room_bytes >= 0
                if not is_kept:
                    path.unlink()


def _digest(key: Any) -> str:
    return hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()[:32]
