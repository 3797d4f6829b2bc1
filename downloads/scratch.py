"""The disk that direct downloads take while their clients read them."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from downloads.admission import BYTES_PER_MB, WHILE_BUSY, BusyError

_held_bytes: Counter[str] = Counter()  # in this process, by client
_lock = threading.RLock()  # the collector may end a forgotten download at any moment


@contextmanager
def reserved(size_bytes: int, client: str) -> Iterator[None]:
    """One client may take half of the room. A download larger than that counts as that half."""
    room_bytes = settings.SIGEOF_DOWNLOAD_DISK_MB * BYTES_PER_MB
    size_bytes = min(size_bytes, room_bytes // 2)
    with _lock:
        in_all, own = _held_bytes.total() + size_bytes, _held_bytes[client] + size_bytes
        if in_all > room_bytes or own > room_bytes // 2:
            message = _("Too many downloads are under way. Try again shortly, or queue an export.")
            raise BusyError(message, timezone.now() + WHILE_BUSY)
        _held_bytes[client] = own
    try:
        yield
    finally:
        with _lock:
            _held_bytes[client] -= size_bytes
            if not _held_bytes[client]:
                del _held_bytes[client]
