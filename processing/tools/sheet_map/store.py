"""Visitors' sheet maps, drawn one at a time and kept on disk while their data stay the same."""

import os
import shutil
import tempfile
import uuid
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import transaction
from django.forms import model_to_dict
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from downloads.admission import BYTES_PER_MB, HOUR, BusyError
from downloads.download import RELEASE
from jobs.counters import counters
from processing.tools.sheet_map.offers import Offer, backdrops_of, dems_of
from processing.tools.sheet_map.sheet import MARGIN_DEG
from themes import locks
from themes.query.selection import digest

WHILE_DRAWING = timedelta(seconds=2)


def version_of(offer: Offer, suffix: str) -> str:
    """Changes with the public datasets, the backdrops and the DEMs that reach the map."""
    what: list[object] = [offer.sheet, offer.channel, offer.grid, suffix]
    if suffix == "pdf":
        rasters = [*backdrops_of(offer.sheet), *dems_of(offer.sheet)]
        what += [offer.over_relief, *map(model_to_dict, rasters)]
    return digest(RELEASE, get_language(), what, offer.around(MARGIN_DEG).stamp)


def open_map(offer: Offer, suffix: str, client: str) -> IO[bytes]:
    """Raises BusyError while another map is being drawn, or if the client has had its share."""
    path = settings.SIGEOF_CACHE_DIR / "sheet-maps" / f"{version_of(offer, suffix)}.{suffix}"
    with suppress(FileNotFoundError):
        os.utime(path)  # the least recently asked for are the first to go
        return path.open("rb")
    from processing.tools.sheet_map.from_archive import draw

    with transaction.atomic(), tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        if not locks.try_to_hold("sheet maps"):
            message = _("Another map is being drawn. Try again in a moment.")
            raise BusyError(message, timezone.now() + WHILE_DRAWING)
        _count_drawing(client)
        drawn = draw(offer, suffix, Path(folder))
        _make_room(path.parent, drawn.stat().st_size)
        Path(shutil.move(drawn, path.with_name(str(uuid.uuid4())))).replace(path)
        return path.open("rb")


def _count_drawing(client: str) -> None:
    drawn = counters().add(f"sheet-maps:{client}", 1, int(HOUR.total_seconds()))
    if drawn.events > (most := settings.SIGEOF_SHEET_MAPS_PER_HOUR):
        message = _("A visitor may have {count} new maps drawn in an hour. Try again later.")
        until = timezone.now() + timedelta(seconds=drawn.left_s)
        raise BusyError(message.format(count=most), until)


def _make_room(folder: Path, needed_bytes: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    free_bytes = settings.SIGEOF_SHEET_MAP_DISK_MB * BYTES_PER_MB - needed_bytes
    kept = [(each.stat(), each) for each in folder.iterdir()]
    for about, path in sorted(kept, key=lambda each: -each[0].st_mtime_ns):
        free_bytes -= about.st_size
        if free_bytes < 0:
            path.unlink()
