"""The folder that the operator lets the desk import from. Nothing outside it can be named."""

import os
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem

SUGGESTED = 500


def exposed_root() -> Path | None:
    given = settings.SIGEOF_IMPORT_DIR
    return Path(os.path.realpath(given)) if given else None


def exposed_folder(name: str) -> Path:
    """What is not there and what lies outside get the same FormatError."""
    with suppress(OSError, ValueError):
        if root := exposed_root():
            path = Path(os.path.realpath(root / name, strict=True))
            if path.is_relative_to(root):
                return path
    raise FormatError(Problem(_("There is no such file or folder."), file=name))


def suggestions() -> list[str]:
    with suppress(OSError):
        if root := exposed_root():
            names = (each.name for each in root.iterdir() if not each.is_symlink())
            return [".", *sorted(e for e in names if e.isprintable() and e[0] != ".")[:SUGGESTED]]
    return []
