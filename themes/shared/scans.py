"""The plot and the tiles of the scanned images that are attached to a record, in any theme.

A theme adds `scan_plots(record, files)` to its plots and `SCAN_RESOURCES` to its resources.
"""

import fcntl
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.scans.image import MAX_PAGES, Page, read_pages
from formats.scans.pyramid import TILE_PX, level_count, media_type_of, read_tile, write_pyramid
from formats.source import Source
from themes.native import Plot, Resource
from themes.shared.resources import resource_url, whole_numbers

if TYPE_CHECKING:
    from themes.models import RecordFile
    from themes.records.stored import StoredRecord

_ANY = 2**63


def stored_pages(kept: "RecordFile") -> list[Page]:
    return read_pages(Source(kept.file.cached(), kept.name))


def scan_plots(record: "StoredRecord", files: Iterable["RecordFile"]) -> list[Plot]:
    """One plot for each file that can be shown as an image. The others give none."""
    plots = []
    for kept in files:
        try:
            pages = stored_pages(kept)
        except FormatError:
            continue
        spec = {
            "url": f"{resource_url(record, 'scan')}?file={kept.pk}",
            "tile_px": TILE_PX,
            "pages": [
                {
                    "width_px": page.width_px,
                    "height_px": page.height_px,
                    "levels": level_count(page),
                }
                for page in pages
            ],
        }
        title = _("Scan {name}").format(name=PurePosixPath(kept.name).name)
        plots.append(Plot("scan", title, spec))
    return plots


def scan_tile(record: "StoredRecord", query: Mapping[str, str]) -> Resource:
    """The tile in column `x` and row `y` of a `page` of a `file`, halved `level` times."""
    file_id, number, level, column, row = whole_numbers(
        query,
        file=(0, 1, _ANY),
        page=(1, 1, MAX_PAGES),
        level=(0, 0, _ANY),
        x=(0, 0, _ANY),
        y=(0, 0, _ANY),
    )
    kept = next((each for each in record.files if each.pk == file_id), None)
    try:
        pyramid = _pyramid(kept, number) if kept else None
    except FormatError as error:
        raise ValueError(str(error)) from None
    tile = read_tile(pyramid, level, column, row) if pyramid else None
    if tile is None:
        raise ValueError(_("The record has no such file, page or tile."))
    return Resource(tile, media_type_of(tile))


def _pyramid(kept: "RecordFile", number: int) -> Path | None:
    """Built by the first request that needs it, while the others wait."""
    path: Path = settings.SIGEOF_CACHE_DIR / "scans" / f"{kept.file_id}-{number}.zip"
    if path.exists():
        return path
    pages = stored_pages(kept)
    if number > len(pages):
        return None
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.with_suffix(".lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            partial = path.with_suffix(".partial")
            write_pyramid(pages[number - 1], partial)
            partial.replace(path)
    return path


SCAN_RESOURCES = {"scan": scan_tile}
