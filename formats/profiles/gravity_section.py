"""The file of a gravity section: stations along a profile, and polygon bodies under them, in JSON.

Its members are the fields of these classes. Elevations are positive upward.
"""

import json
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields
from typing import Any, TypeVar

import shapely

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.text.decoding import head_text, open_text
from translation import gettext as _

FORMAT = "sigeof-section"
VERSION = 1
MAX_FILE_BYTES = 20_000_000
MAX_NAME_LENGTH = 200
FREEDOMS = ("", "x", "z", "xz")
LENGTH_M = (-1e8, 1e8)
LINE_DEG = ((-180.0, 180.0), (-90.0, 90.0)) * 2
DENSITY_G_CM3 = (0.0, 25.0)
GRAVITY_MGAL = (-1e5, 1e5)
COLOURS = ("#e9c46a", "#7fb7be", "#d98c7a", "#9bbf7a", "#b79ac8", "#f0a868", "#8da0cb", "#c2b280")

T = TypeVar("T")


@dataclass(frozen=True)
class Vertex:
    distance_m: float
    elevation_m: float
    free: str = ""  # the directions in which a fit may move it


@dataclass(frozen=True, kw_only=True)
class Body:
    name: str
    colour: str
    density_g_cm3: float
    density_range_g_cm3: tuple[float, float] | None = None  # within which a fit may change it
    strike_m: tuple[float | None, float | None] = (None, None)  # None is without end
    vertices: list[Vertex]


@dataclass(frozen=True)
class Station:
    distance_m: float
    elevation_m: float = 0.0
    observed_mgal: float | None = None


@dataclass(frozen=True, kw_only=True)
class Section:
    title: str = ""
    line: tuple[float, ...] | None = None  # start and end: lon, lat, lon, lat in WGS 84
    background_g_cm3: float = 2.67  # the reduction density: bodies attract by their contrast
    offset_mgal: float = 0.0  # added to the computed anomaly
    fit_offset: bool = False
    cut_at_ground: bool = True
    stations: list[Station] = field(default_factory=list)
    bodies: list[Body] = field(default_factory=list)


def recognises(source: Source) -> bool:
    return head_text(source).lstrip().startswith("{")


def read(source: Source, encoding: str | None = None) -> Section:
    if source.path.stat().st_size > MAX_FILE_BYTES:
        raise source.error(_("The file is too large for a section."))
    try:
        with open_text(source, encoding) as stream:
            content = json.load(stream)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise source.error(_("This is not valid JSON."), line=line) from None
    return from_json(content, source.name)


def to_json(section: Section) -> dict[str, Any]:
    members = {name: each for name, each in asdict(section).items() if each is not None}
    return {"format": FORMAT, "version": VERSION, **members}


def write(section: Section) -> str:
    """With a line for each station and vertex, for editing by hand."""
    text = json.dumps(to_json(section), indent=2, ensure_ascii=False, allow_nan=False)
    innermost = r'\{\n\s+("distance_m"[^{}]*?)\n\s*\}'
    return re.sub(innermost, lambda found: "{" + " ".join(found[1].split()) + "}", text) + "\n"


def from_json(content: Any, file: str = "") -> Section:
    """Raises FormatError, with every fault under its path, such as `bodies.0.vertices`."""
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        remedy = _('A section starts with "format": "{name}".').format(name=FORMAT)
        raise FormatError(Problem(_("This is not a gravity section."), remedy, file))
    if content.get("version", VERSION) != VERSION:
        raise FormatError(Problem(_("This version of the format is not known."), file=file))
    own = {name: each for name, each in content.items() if name not in ("format", "version")}
    top = _Members(own, Section, "", file, [])
    section = Section(
        title=top.text("title", ""),
        line=_line(top),
        background_g_cm3=top.number("background_g_cm3", DENSITY_G_CM3, 2.67),
        offset_mgal=top.number("offset_mgal", GRAVITY_MGAL, 0.0),
        fit_offset=top.choice("fit_offset", (False, True)),
        cut_at_ground=top.choice("cut_at_ground", (True, False)),
        stations=top.each("stations", Station, _station),
        bodies=top.each("bodies", Body, _body),
    )
    if top.problems:
        raise FormatError(*top.problems)
    return section


def _line(given: "_Members") -> tuple[float, ...] | None:
    if (degrees := given.content.get("line")) is None:
        return None
    has_ends = isinstance(degrees, list | tuple) and len(degrees) == len(LINE_DEG)
    if has_ends and all(map(_is_within, degrees, LINE_DEG)):
        return tuple(map(float, degrees))
    given.fault("line", _("Give lon,lat,lon,lat in degrees."))
    return None


def _station(given: "_Members", _index: int) -> Station:
    is_observed = given.content.get("observed_mgal") is not None
    return Station(
        given.number("distance_m", LENGTH_M),
        given.number("elevation_m", LENGTH_M, 0.0),
        given.number("observed_mgal", GRAVITY_MGAL) if is_observed else None,
    )


def _vertex(given: "_Members", _index: int) -> Vertex:
    x, z = given.number("distance_m", LENGTH_M), given.number("elevation_m", LENGTH_M)
    return Vertex(x, z, given.choice("free", FREEDOMS))


def _body(given: "_Members", index: int) -> Body:
    known_faults = len(given.problems)
    vertices = given.each("vertices", Vertex, _vertex)
    points = [(each.distance_m, each.elevation_m) for each in vertices]
    vertices = [each for n, each in enumerate(vertices) if points[n] != points[n - 1]]
    name = given.text("name", str(index + 1))
    is_simple = len(vertices) >= 3 and shapely.Polygon(points).is_valid
    if not is_simple and len(given.problems) == known_faults:
        message = _("The body {name} needs three vertices or more, and edges that do not cross.")
        given.fault("vertices", message.format(name=name))
    colour = given.text("colour", COLOURS[index % len(COLOURS)])
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
        given.fault("colour", _("Give a colour as #rrggbb."))
    low, high = given.interval("density_range_g_cm3", DENSITY_G_CM3)
    if (low is None) != (high is None):
        given.fault("density_range_g_cm3", _("Give both ends of the range."))
    return Body(
        name=name,
        colour=colour,
        density_g_cm3=given.number("density_g_cm3", DENSITY_G_CM3),
        density_range_g_cm3=None if low is None or high is None else (low, high),
        strike_m=given.interval("strike_m", LENGTH_M),
        vertices=vertices,
    )


def _is_within(value: Any, limits: tuple[float, float]) -> bool:
    return type(value) in (int, float) and limits[0] <= value <= limits[1]


class _Members:
    """One JSON object. After a fault it gives a stand-in, so that the others are found too."""

    def __init__(
        self, content: dict[str, Any], kind: type, path: str, file: str, problems: list[Problem]
    ) -> None:
        self.content, self.path, self.file, self.problems = content, path, file, problems
        for name in sorted(content.keys() - {each.name for each in fields(kind)}):
            self.fault(name, _("There is no such member."))

    def fault(self, name: str, message: str) -> None:
        value = self.content.get(name)
        shown = None if value is None or isinstance(value, list | dict) else str(value)[:40]
        self.problems.append(Problem(message, file=self.file, field=self.path + name, value=shown))

    def number(self, name: str, limits: tuple[float, float], default: float | None = None) -> float:
        value: Any = self.content.get(name, default)
        if _is_within(value, limits):
            return float(value)
        message = _("Give a number from {low} to {high}.")
        self.fault(name, message.format(low=f"{limits[0]:.0f}", high=f"{limits[1]:.0f}"))
        return 0.0

    def text(self, name: str, default: str) -> str:
        value = self.content.get(name, default)
        if isinstance(value, str) and len(value) <= MAX_NAME_LENGTH:
            return "".join(each if each.isprintable() else " " for each in value)
        self.fault(name, _("Give a text of up to {count} letters.").format(count=MAX_NAME_LENGTH))
        return default

    def choice(self, name: str, choices: tuple[T, ...]) -> T:
        """The first is the default."""
        if (value := self.content.get(name, choices[0])) in choices:
            return choices[choices.index(value)]
        listed = ", ".join(map(json.dumps, choices))
        self.fault(name, _("Give one of {choices}.").format(choices=listed))
        return choices[0]

    def interval(self, name: str, limits: tuple[float, float]) -> tuple[float | None, float | None]:
        match self.content.get(name):
            case None:
                return None, None
            case [low, high] if all(e is None or _is_within(e, limits) for e in (low, high)):
                if low is None or high is None or low < high:
                    return low, high
        message = _("Give two numbers from {low} to {high}, the lower one first.")
        self.fault(name, message.format(low=f"{limits[0]:.0f}", high=f"{limits[1]:.0f}"))
        return None, None

    def each(self, name: str, kind: type[T], build: Callable[["_Members", int], T]) -> list[T]:
        items = self.content.get(name, [])
        if not isinstance(items, list) or not all(isinstance(each, dict) for each in items):
            self.fault(name, _("Give a list of objects."))
            return []
        return [
            build(_Members(each, kind, f"{self.path}{name}.{n}.", self.file, self.problems), n)
            for n, each in enumerate(items)
        ]
