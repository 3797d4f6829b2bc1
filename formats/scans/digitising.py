"""The saved work of digitising a scanned map. docs/processing/digitise.md describes the file."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from formats.errors import FormatError, Problem
from formats.scans.image import scan_format
from formats.source import Source
from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3
from translation import gettext as _

FORMAT, VERSION = "sigeof-digitising", 1
FITS = ("affine", "projective")
MAX_BYTES = 50 << 20
MAX_CONTROL, MAX_CONTOURS, MAX_STATIONS, MAX_VERTICES = 500, 5000, 50_000, 1_000_000
VALUE_RANGE_MGAL = (-1000, 1000)
SPACING_RANGE_M = (0.1, 100_000)

Pixel = tuple[float, float]  # to the right and down, from the scan's top left corner


@dataclass(frozen=True)
class Scan:
    sha256: str
    width_px: int
    height_px: int


@dataclass(frozen=True)
class ControlPoint:
    pixel: Pixel
    x: float | None  # or longitude; None until it is typed
    y: float | None


@dataclass(frozen=True)
class Contour:
    pixels: list[Pixel]  # a closed one ends where it starts
    value_mgal: float | None
    stops: tuple[str, str]  # why tracing stopped at either end; empty for an end made by hand


@dataclass(frozen=True)
class Station:
    pixel: Pixel
    value_mgal: float | None


@dataclass(frozen=True)
class Work:
    scan: Scan
    crs: str = ""  # of the control points
    projection: str = ""  # in which the map is drawn, if not in `crs`
    fit: str = FITS[0]
    density_g_cm3: float | None = None
    is_relative: bool = False
    interval_mgal: float | None = None
    spacing_m: float | None = None
    control: Sequence[ControlPoint] = ()
    contours: Sequence[Contour] = ()
    stations: Sequence[Station] = ()

    def to_json(self) -> dict[str, Any]:
        lists = {name: [vars(each) for each in getattr(self, name)] for name in _LISTS}
        return {
            "format": FORMAT,
            "version": VERSION,
            **vars(self),
            "scan": asdict(self.scan),
        } | lists

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """Raises FormatError, which names the key at fault."""
        if not isinstance(stored, dict) or stored.get("format") != FORMAT:
            raise FormatError(Problem(_("The file is not saved digitising work.")))
        if stored.get("version") != VERSION:
            message = _("This release reads version {version} of digitising work, and no other.")
            raise FormatError(Problem(message.format(version=VERSION), field="version"))
        top = _Entry(stored, "", ("format", "version", *cls.__dataclass_fields__))
        about = _Entry(stored.get("scan"), "scan.", tuple(Scan.__dataclass_fields__))
        width, height = (about.number(each, (1, 1e6)) for each in ("width_px", "height_px"))
        if not (width and height):
            raise top.fault("scan")
        scan = Scan(about.text("sha256"), int(width), int(height))
        work = cls(
            scan,
            top.text("crs"),
            top.text("projection"),
            top.text("fit") or FITS[0],
            top.number("density_g_cm3", DENSITY_RANGE_G_CM3),
            stored.get("is_relative", False),
            top.number("interval_mgal", (0.001, 1000)),
            top.number("spacing_m", SPACING_RANGE_M),
            [
                ControlPoint(e.pixel(scan), e.number("x", (-1e8, 1e8)), e.number("y", (-1e8, 1e8)))
                for e in top.entries("control", ControlPoint, MAX_CONTROL)
            ],
            [_contour(each, scan) for each in top.entries("contours", Contour, MAX_CONTOURS)],
            [
                Station(each.pixel(scan), each.number("value_mgal", VALUE_RANGE_MGAL))
                for each in top.entries("stations", Station, MAX_STATIONS)
            ],
        )
        for key, is_sound in (
            ("fit", work.fit in FITS),
            ("is_relative", isinstance(work.is_relative, bool)),
            ("contours", sum(len(each.pixels) for each in work.contours) <= MAX_VERTICES),
        ):
            if not is_sound:
                raise top.fault(key)
        return work


_LISTS = ("control", "contours", "stations")


def read_work(source: Source) -> Work:
    try:
        is_small = source.path.stat().st_size <= MAX_BYTES
        return Work.from_json(json.loads(source.path.read_bytes()) if is_small else None)
    except FormatError as error:
        fault = error.problems[0]
        raise source.error(fault.message, field=fault.field) from None
    except (ValueError, RecursionError):
        raise source.error(_("The file is not saved digitising work.")) from None


def is_scan_of(work: Work, source: Source) -> bool:
    with source.path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest() == work.scan.sha256


def work_and_scans(sources: Sequence[Source]) -> list[Source]:
    """Those that are saved work, or the scan that it was made on. Neither is a table."""
    saved = [e for e in sources if e.suffix == ".json" and FORMAT.encode() in e.head(200)]
    works = [read_work(each) for each in saved]
    scans = (each for each in sources if works and scan_format(each))
    return [*saved, *(each for each in scans if any(is_scan_of(work, each) for work in works))]


class _Entry:
    """An object of the file. A key that it lacks is empty, and one that it should not have is a
    fault, so that a misspelt one loses nothing."""

    def __init__(self, stored: Any, path: str, keys: Sequence[str]) -> None:
        self.stored, self._path = stored, path
        if not isinstance(stored, dict):
            raise self.fault("")
        for key in stored.keys() - set(keys):
            raise self.fault(key)

    def fault(self, key: str) -> FormatError:
        message = _("The work has a value that is missing, unknown or out of range.")
        return FormatError(Problem(message, field=f"{self._path}{key}".rstrip(".")))

    def text(self, key: str) -> str:
        found = self.stored.get(key) or ""
        if (
            not isinstance(found, str)
            or len(found) > 20_000
            or not "".join(found.split()).isprintable()
        ):
            raise self.fault(key)
        return found

    def number(self, key: str, valid: tuple[float, float]) -> float | None:
        found = self.stored.get(key)
        if found is not None and not _is_within(found, *valid):
            raise self.fault(key)
        return None if found is None else float(found)

    def pixel(self, scan: Scan) -> Pixel:
        return self.pixels("pixel", [self.stored.get("pixel")], scan)[0]

    def pixels(self, key: str, pairs: Any, scan: Scan) -> list[Pixel]:
        # A control point may lie where a corner has been torn off.
        most = 2 * math.hypot(scan.width_px, scan.height_px)
        try:
            found = [(x, y) for x, y in pairs]
        except (TypeError, ValueError):
            raise self.fault(key) from None
        if not all(_is_within(each, -most, most) for pair in found for each in pair):
            raise self.fault(key)
        return found

    def entries(self, key: str, kind: Any, most: int) -> list["_Entry"]:
        found = self.stored.get(key, [])
        if not isinstance(found, list) or len(found) > most:
            raise self.fault(key)
        keys = tuple(kind.__dataclass_fields__)
        return [_Entry(each, f"{key}[{index}].", keys) for index, each in enumerate(found)]


def _is_within(value: Any, low: float, high: float) -> bool:
    return type(value) in (int, float) and low <= value <= high


def _contour(entry: _Entry, scan: Scan) -> Contour:
    pixels = entry.pixels("pixels", entry.stored.get("pixels"), scan)
    if len(pixels) < 2:
        raise entry.fault("pixels")
    match entry.stored.get("stops", ("", "")):
        case [str(first), str(last)] if all(e.isidentifier() or not e for e in (first, last)):
            return Contour(pixels, entry.number("value_mgal", VALUE_RANGE_MGAL), (first, last))
    raise entry.fault("stops")
