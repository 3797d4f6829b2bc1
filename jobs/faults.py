"""Telling a full disk from other failures, whichever library met it."""

import errno
import os

from django.utils.translation import gettext as _

from formats.errors import FormatError

# PostgreSQL, Arrow and GDAL pass on the system's words without its number. SQLite has its own.
_FULL_DISK_WORDS = (os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT), "disk is full")
_DISK_FULL_SQLSTATE = "53100"


def is_full_disk(error: BaseException | None) -> bool:
    while error:
        if getattr(error, "sqlstate", None) == _DISK_FULL_SQLSTATE:
            return True
        text = "" if isinstance(error, FormatError) else str(error)  # which quotes the input
        if any(words in text for words in _FULL_DISK_WORDS):
            return True
        error = error.__cause__ or error.__context__
    return False


def full_disk_message() -> str:
    return _("The portal's disk is full. Try again when its operator has made room.")
