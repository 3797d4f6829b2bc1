"""Whom PostgreSQL runs as: the caller, unless that is root, whom it refuses."""

import os
import pwd
import subprocess
from contextlib import suppress
from pathlib import Path

from sigeof.stack.errors import StackError


def owner() -> tuple[int, int]:
    """User and group ids."""
    if os.geteuid() != 0:
        return os.geteuid(), os.getegid()
    for name in ("postgres", "nobody"):
        with suppress(KeyError):
            entry = pwd.getpwnam(name)
            return entry.pw_uid, entry.pw_gid
    raise StackError("PostgreSQL does not run as root, and there is no user `postgres`.")


def make_private_folder(folder: Path) -> None:
    """A mode-700 folder of the owner's. It may lie in /tmp, so a stranger's is refused."""
    folder.mkdir(mode=0o700, exist_ok=True)
    user, group = owner()
    if folder.is_symlink() or folder.stat().st_uid not in (os.geteuid(), user):
        raise StackError(f"{folder} belongs to another user. Remove it, or run as that user.")
    os.chown(folder, user, group)
    folder.chmod(0o700)


def adopt(folder: Path) -> None:
    """Hand back a folder that became root's when root copied the home."""
    if os.geteuid() == 0 and folder.stat().st_uid == 0:
        for path in [*folder.rglob("*"), folder]:
            os.chown(path, *owner(), follow_symlinks=False)
    folder.chmod(0o700)


def command_prefix(folder: Path) -> list[str]:
    """What to put before a command so that it runs as the owner and can reach `folder`."""
    if os.geteuid() != 0:
        return []
    user, group = owner()
    become = ["setpriv", f"--reuid={user}", f"--regid={group}", "--clear-groups"]
    # A capability lets it pass through mode-700 parents. Containers grant only the wider one.
    for capability in ("-all", "+dac_read_search", "+dac_override"):
        prefix = [*become, f"--inh-caps={capability}", f"--ambient-caps={capability}"]
        trial = subprocess.run([*prefix, "ls", folder], capture_output=True, cwd="/")
        if trial.returncode == 0:
            return prefix
    raise StackError(
        f"PostgreSQL does not run as root, and no other user can reach {folder}. "
        "Run as an ordinary user, or set DATABASE_URL."
    )
