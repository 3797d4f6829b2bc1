"""SEG-P1 (1983) navigation: blocks of 20 header lines, then one record for each shot point."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from formats.errors import FormatError, Problem
from formats.nulls import is_null_height
from formats.seismic.navigation import Navigation, Point, Track
from formats.source import ReadOptions, Source
from formats.text.end_marks import is_end_mark
from formats.text.fixed_columns import (
    CARD_WIDTH,
    DEGREES_PER_GRAD,
    Card,
    head_cards,
    read_cards,
    to_ascii,
)
from formats.units import FOOT_M
from geodesy.stated import crs_in_header
from translation import gettext as _

FORMAT = "SEG-P1"
NAME_WIDTH = 16
SURVEY_KEYS = (
    "SURVEY NAME",
    "SURVEY ID",
    "PROYECT",
    "YEAR",
    "POSITIONING METHOD",
    "DATA TYPES",
    "CLIENT",
    "CONTRACTOR",
    "M PROVIDER NAME",
    "M PROVIDER ADDRESS",
    "M PROVIDER POST CITY",
    "M PROVIDER COUNTRY",
    "M PROVIDER POST CODE",
    "M PROVIDER WEBSITE",
)
FIXED_HEADER = {
    "MEASURING AREA TYPE": "LINE",
    "DATUM": "ED50",
    "PROJECTION": "UTM",
    "HUSO": "30",
    "UNITS": "DECIMETERS",
    "EPSG": "4230 - 23030",
}

_LATITUDE_START = 26
_NORTHING_PER_DEGREE_M = 110_900
_SOUTHERN_FALSE_NORTHING_M = 10_000_000
_ANGLES = re.compile(r"[ 0-9.,]{6}[0-9][0-9][NS][ 0-9.,]{7}[0-9][0-9][EW]", re.IGNORECASE)
_WITHOUT_ANGLES = re.compile(r" .{16}[ 0-9-]{7}[0-9][ A-Z] {19}(?:[ 0-9.-]{7}[0-9]){2}")
_SURVEY_FIELD = re.compile(rf"H? *({'|'.join(SURVEY_KEYS)}|PROJECT)\b[ :=.]*(.*)", re.IGNORECASE)
_UNITS = {r"DEC[IÍ]MET|\bDM\b": 0.1, r"\b(?:METERS?|METRES?|METROS?)\b": 1.0}
_NAMED_UNITS = _UNITS | {r"\b(?:FEET|FOOT|FT|PIES)\b": FOOT_M}
_HEIGHT_WORDS = re.compile(r"(?:ELEV|HEIGHT|COTA|VERTICAL UNIT|WATER DEPTH)([^0-9,;]*)")
_WATER_DEPTH = re.compile(r"WATER.?DEPTH|BATH?[YI]METR|PROFUNDIDAD DEL? AGUA|L[AÁ]MINA DE AGUA")
_AT_SEA = re.compile(rf"{_WATER_DEPTH.pattern}|\b(?:MARIN[AEO]|OFFSHORE|VESSEL|BUQUE|AIR.?GUN)")
_ELEVATION = re.compile(r"\b(?:ELEV|COTA|ALTITUD)")
_DENIAL = re.compile(r"\b(?:N/A|NONE|NOT)\b")
_UNITS_LINE = re.compile(r"UNIT|UNIDAD|COORD|EASTING|X\W{0,3}Y\b")
_DECIMAL_DEGREES = re.compile(r"DECIMAL DEG|DEC\.? ?DEG|GRADOS DECIMALES", re.IGNORECASE)
_OTHER_MEASURES = re.compile(r"ELEV|DEPTH|HEIGHT|COTA|VERTICAL|INTERVAL|SPACING|\bZ\b")


@dataclass
class _Block:
    """Header lines and the records under them, in the file's own unit."""

    header: list[str] = field(default_factory=list)
    records: list[tuple[str, Point]] = field(default_factory=list)
    has_grads: bool = False


def recognises(source: Source) -> bool:
    cards = head_cards(source)
    shift = _shift(cards)
    return any(_is_record(_aligned(text, shift)) for text in cards)


def read(
    source: Source,
    options: ReadOptions,
    unit_m: float | None = None,
    holds_depths: bool | None = None,
) -> Navigation:
    """The last two are what the user says of the coordinates' unit and of the elevation field."""
    navigation = Navigation(FORMAT)
    tracks: dict[object, Track] = {}
    reference: list[str] = []
    for block in _blocks(source, options, navigation):
        # A later block that says nothing of the coordinates carries on under the earlier one.
        if _declared_unit_m(block.header) or crs_in_header("\n".join(block.header)).geographic:
            reference = block.header
        header = reference or block.header
        crs, survey = crs_in_header("\n".join(header)), _survey(block.header)
        if block.has_grads and _holds_degrees(block):
            block.records = [(name, _from_degrees(point)) for name, point in block.records]
            message = _("The decimal angles of {file} were read as degrees, to fit its northings.")
            navigation.warnings.append(message.format(file=source.name))
        size_m = unit_m or _unit_m(source, header, block, navigation.warnings)
        height_m = _height_unit_m(header) or size_m
        if size_m == FOOT_M:
            message = _("The feet of {file} were converted, so its CRS must be one in metres.")
            navigation.warnings.append(message.format(file=source.name))
        are_depths = holds_depths
        if are_depths is None:
            are_depths = _holds_depths(source, [*header, *block.header], block, navigation.warnings)
        for name, point in block.records:
            key = (name, survey.get("SURVEY NAME"), crs)
            if key not in tracks:
                tracks[key] = Track(name, crs=crs, survey=survey, header=block.header)
                tracks[key].unit_m, tracks[key].height_unit_m = size_m, height_m
            tracks[key].points.append(_in_metres(point, size_m, height_m, are_depths))
    navigation.tracks = list(tracks.values())
    return navigation


def write(name: str, points: Iterable[Point], survey: Mapping[str, str]) -> bytes:
    """SIGEOF's layout. The points are on ED50, and in UTM zone 30.

    Raises FormatError for a value that its columns cannot hold.
    """
    values = {key: survey.get(key, "") for key in SURVEY_KEYS} | FIXED_HEADER
    header = [f"{key}: {to_ascii(value)}" for key, value in values.items()]
    header[0] = f"H{header[0]}"
    label = _fitted("Line name", to_ascii(name).ljust(NAME_WIDTH), NAME_WIDTH)
    cards = [*header, *(_record(label, point) for point in points)]
    return "".join(f"{card:<{CARD_WIDTH}.{CARD_WIDTH}}\r\n" for card in cards).encode("ascii")


def _shift(cards: list[str]) -> int:
    """How far right of their columns most records are. Some files lack the first blank."""
    starts = Counter(found.start() for text in cards if (found := _ANGLES.search(text)))
    shift = starts.most_common(1)[0][0] - _LATITUDE_START if starts else 0
    return shift if abs(shift) == 1 else 0


def _aligned(text: str, shift: int) -> str:
    return " " + text if shift < 0 else text[shift:]


def _is_record(text: str) -> bool:
    has_angles = _ANGLES.match(text, _LATITUDE_START) and text.startswith(" ")
    return bool(has_angles or _WITHOUT_ANGLES.match(text))


def _resembles_record(text: str) -> bool:
    """So that a faulty first record is reported, not taken for a line of the header."""
    numbers = text[17:66]
    return sum(map(str.isdigit, numbers)) >= 14 and sum(map(str.isalpha, numbers)) <= 4


def _blocks(source: Source, options: ReadOptions, navigation: Navigation) -> list[_Block]:
    shift = _shift(head_cards(source))
    blocks, in_grads, has_unchecked_grads = [_Block()], True, False
    for card in read_cards(source, options.encoding):
        if not card.text.strip() or is_end_mark(card.text):
            continue
        text = _aligned(card.text, shift)
        is_marked = text.startswith("H") or (card.text.startswith("H") and not _is_record(text))
        is_ruler = "1234567890" in text
        if is_marked and blocks[-1].records:
            blocks.append(_Block())
        if is_marked or not (blocks[-1].records or (_resembles_record(text) and not is_ruler)):
            blocks[-1].header.append(card.text.rstrip())
            continue
        if not blocks[-1].records and _DECIMAL_DEGREES.search("\n".join(blocks[-1].header)):
            in_grads = False
        blocks[-1].has_grads |= in_grads and text[28:29] in (".", ",")
        try:
            blocks[-1].records.append(_point(replace(card, text=text), in_grads))
        except FormatError as error:
            navigation.problems += error.problems
        has_unchecked_grads |= in_grads and text[28:29] == "." and not text[45:61].strip()
    if has_unchecked_grads:
        message = _("The decimal angles of {file} were read as grads, as SEG-P1 defines them.")
        navigation.warnings.append(message.format(file=source.name))
    return [block for block in blocks if block.records]


def _point(card: Card, in_grads: bool) -> tuple[str, Point]:
    if card.cut(1, 1) != " " or not card.cut(18, 25).strip():
        message = _("This is neither a record of a shot point nor a header that starts with H.")
        raise card.error(message, "", 1, 25)
    if card.cut(26, 26).isdigit():
        raise card.error(_("The number runs out of its columns."), "Shotpoint No.", 18, 26)
    degrees_per_unit = DEGREES_PER_GRAD if in_grads else 1.0
    point = Point(
        shot=card.number("Shotpoint No.", 18, 25),
        reshoot=card.cut(26, 26).strip(),
        lat=card.angle("Latitude", 27, 35, "NS", degrees_per_unit),
        lon=card.angle("Longitude", 36, 45, "EW", degrees_per_unit),
        x=card.number("UTM Easting", 46, 53),
        y=card.number("UTM Northing", 54, 61),
        elevation_m=card.number("Elevation", 62, 66),
        time=card.cut(67, 77).rstrip(),
        extra=card.cut(78, 80).strip(),
        line=card.line,
    )
    return card.cut(2, 17).strip(), point


def _survey(header: list[str]) -> dict[str, str]:
    fields = (found.groups() for line in header if (found := _SURVEY_FIELD.match(line)))
    return {key.upper().replace("PROJECT", "PROYECT"): value for key, value in fields if value}


def _declared_unit_m(header: list[str]) -> float | None:
    lines = [line for line in map(str.upper, header) if _UNITS_LINE.search(line)]
    text = "\n".join(line for line in lines if not _OTHER_MEASURES.search(line))
    return _named_unit_m(text)


def _height_unit_m(header: list[str]) -> float | None:
    """From words such as ELEVATIONS IN FEET. A datum or a figure speaks of something else."""
    lines = [line for line in map(str.upper, header) if "DATUM" not in line]
    return _named_unit_m("\n".join(each for line in lines for each in _HEIGHT_WORDS.findall(line)))


def _named_unit_m(text: str) -> float | None:
    sizes = [size_m for spelling, size_m in _NAMED_UNITS.items() if re.search(spelling, text)]
    return sizes[0] if len(sizes) == 1 else None


def _unit_m(source: Source, header: list[str], block: _Block, warnings: list[str]) -> float:
    """Decimetres or metres: by the header, else by the latitudes, else by the northings' size."""
    northings, latitudes = np.array([(point.y, point.lat) for _name, point in block.records]).T
    northings[northings == 0] = np.nan
    if (declared := _declared_unit_m(header)) or np.isnan(northings).all():
        return declared or 1.0
    expected_m = latitudes * _NORTHING_PER_DEGREE_M
    for size_m in _UNITS.values():
        for false_m in (0, _SOUTHERN_FALSE_NORTHING_M):
            miss_m = np.abs(northings * size_m - false_m - expected_m)
            if np.mean(miss_m < 0.05 * np.abs(expected_m)) > 0.5:
                return size_m
    is_decimetres = np.nanmedian(northings) > _SOUTHERN_FALSE_NORTHING_M
    message = _(
        "{file} does not say the unit of its coordinates. From their size they were read in "
        "{unit}; --unit X=m or --unit X=dm settles it."
    )
    warnings.append(message.format(file=source.name, unit="dm" if is_decimetres else "m"))
    return 0.1 if is_decimetres else 1.0


def _holds_degrees(block: _Block) -> bool:
    """Whether what was taken for grads fits UTM northings as degrees, a tenth further north."""
    northings, latitudes = np.array([(point.y, point.lat) for _name, point in block.records]).T
    expected_m = latitudes / DEGREES_PER_GRAD * _NORTHING_PER_DEGREE_M
    misses_m = (np.abs(northings * size_m - expected_m) for size_m in _UNITS.values())
    return any(np.mean(each < 0.02 * np.abs(expected_m)) > 0.5 for each in misses_m)


def _from_degrees(point: Point) -> Point:
    """For angles that were taken for grads."""
    return point._replace(lon=point.lon / DEGREES_PER_GRAD, lat=point.lat / DEGREES_PER_GRAD)


def _holds_depths(source: Source, header: list[str], block: _Block, warnings: list[str]) -> bool:
    """The standard has one field for the elevation on land and the water depth at sea."""
    values = np.array([point.elevation_m for _name, point in block.records])
    values = values[np.isfinite(values) & ~is_null_height(values)]
    lines = (line.upper().removeprefix("H") for line in header)
    text = "\n".join(line for line in lines if not _DENIAL.search(line))
    if not (values > 0).any() or (values < 0).any() or not _AT_SEA.search(text):
        return False
    are_depths = bool(_WATER_DEPTH.search(text)) and not _ELEVATION.search(text)
    if are_depths:
        message = _(
            "The header of {file} speaks of water depths, so its elevation field was read as "
            "those. If it holds heights, give --map Z=Elevation."
        )
    else:
        message = _(
            "{file} may be a marine survey, but its elevation field was read as heights. If it "
            "holds water depths, give --map DEPTH=Elevation."
        )
    warnings.append(message.format(file=source.name))
    return are_depths


def _in_metres(point: Point, unit_m: float, height_unit_m: float, is_depth: bool) -> Point:
    x, y = (round(value * unit_m, 6) for value in (point.x, point.y))
    metres = round(point.elevation_m * height_unit_m, 6)
    elevation_m, depth_m = (math.nan, metres) if is_depth else (metres, math.nan)
    return point._replace(x=x, y=y, elevation_m=elevation_m, depth_m=depth_m)


def _record(label: str, point: Point) -> str:
    if not float(point.shot).is_integer():
        message = _("SEG-P1 holds only whole shot-point numbers.")
        raise FormatError(Problem(message, field="Shotpoint No.", value=str(point.shot)))
    fields = (
        _fitted("Shotpoint No.", str(int(point.shot)), 8),
        _fitted("Reshoot code", to_ascii(point.reshoot), 1),
        _angle(point.lat, 2, "NS"),
        _angle(point.lon, 3, "EW"),
        _fitted("UTM Easting", _decimetres(point.x), 8),
        _fitted("UTM Northing", _decimetres(point.y), 8),
        _fitted("Elevation", _decimetres(point.elevation_m), 5),
        _fitted("Time", re.sub("[^ -~]", "?", point.time).ljust(11), 11),
        _fitted("Extra information", to_ascii(point.extra).ljust(3), 3),
    )
    return f" {label}{''.join(fields)}"


def _decimetres(metres: float) -> str:
    return "" if math.isnan(metres) else str(round(metres * 10))


def _angle(degrees: float, width: int, hemispheres: str) -> str:
    if math.isnan(degrees):
        return " " * (width + 7)
    minutes, hundredths = divmod(round(abs(degrees) * 360_000), 6000)
    return f"{minutes // 60:{width}}{minutes % 60:02}{hundredths:04}{hemispheres[int(degrees < 0)]}"


def _fitted(name: str, text: str, width: int) -> str:
    if len(text) > width:
        message = _("The value is too wide for the {width} columns that SEG-P1 gives it.")
        raise FormatError(Problem(message.format(width=width), field=name, value=text))
    return text.rjust(width)
