"""The model of a profile: three headings, and rows of X, Z and one parameter."""

import re
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import ascii_text, dos_file, f_field
from formats.text.number_lines import Cursor, Line, filled_lines
from geophysics.arrays import Floats
from translation import gettext as _

FORMAT = "section-model"
MAX_TITLE_LINES = 5
SURFER_BLANK = "1.70141"
ROUNDING = 1e-3  # of the typical value

# The letters of file names, and the words of headings.
PARAMETERS = {
    "C": "charg|carga",
    "F": "metal|frequency|frecuencia|pfe",
    "P": r"phase|fase|polari|\bi\.?p\b",
    "R": "resist|rho|conductiv",
}
_UNIT = r"(?: ?[(\[][^)\]]*[)\]])?"
_HEADINGS = re.compile(
    rf"(?P<x>(?:x(?:[-_ ]?(?:location|loc|pos|position|m))?|distanc(?:e|ia)){_UNIT}) "
    rf"(?P<z>(?:z(?:[-_ ]?(?:location|loc|pos|position|m))?|elevation|elevacion|cota|depth"
    rf"|profundidad){_UNIT}) (?P<value>\S.*)",
    re.IGNORECASE,
)


@dataclass
class Model:
    x_m: Floats
    z_m: Floats
    values: Floats
    z_heading: str = "Elevation"
    value_heading: str = "Resistivity"
    has_more_columns: bool = False
    bad_rows: list[Problem] = field(default_factory=list)

    @property
    def is_logarithm(self) -> bool:
        return self.value_heading.lower().startswith("log")

    @property
    def parameter(self) -> str:
        """One of `PARAMETERS`."""
        return _parameter(self.value_heading) or "R"


def recognises(source: Source) -> bool:
    lines = filled_lines(head_text(source, 4096).split("\n"))
    return _is_result(lines) or _header(lines) is not None


def _is_result(lines: list[Line]) -> bool:
    """RES2DINV's .xyz: tables between remarks that start with a slash."""
    return any(each.says("/ ?number of blocks") for each in lines[:MAX_TITLE_LINES])


def _result(cursor: Cursor) -> Model:
    """The first table has the blocks' depths. With topography, the second has their elevations."""
    runs = [list(run) for _key, run in groupby(cursor.lines, lambda each: each.text[0] == "/")]
    if len(runs) < 2 or runs[0][0].text[0] != "/":
        raise cursor.source.error(_("The model has no points."))
    has_ground = len(runs) > 3 and any(each.says(".*incorporating.*topo") for each in runs[2])
    rows = runs[3 if has_ground else 1]
    x, z, values, bad_rows, _width = _points(cursor, rows)
    return Model(
        x, z, values, "Elevation" if has_ground else "Depth", "Resistivity", True, bad_rows
    )


def _parameter(heading: str) -> str | None:
    found = (key for key, words in PARAMETERS.items() if re.search(words, heading, re.IGNORECASE))
    return next(found, None)


def _header(lines: list[Line]) -> tuple[int, re.Match[str]] | None:
    for index, line in enumerate(lines[: MAX_TITLE_LINES + 1]):
        words = re.sub(r'[\s,;"]+', " ", ascii_text(line.text[:300])).strip("/# ")
        match = _HEADINGS.fullmatch(words)
        if match and (_parameter(match["value"]) or "location" in match["x"].lower()):
            return index, match
    return None


def read(source: Source, encoding: str | None = None) -> Model:
    """Raises FormatError, except for single bad rows, which the model lists."""
    lines = filled_lines(read_lines(source, encoding))
    if _is_result(lines):
        return _result(Cursor(source, lines))
    if (header := _header(lines)) is None:
        raise source.error(
            _("This is not the model of a profile."),
            _('Its first line should be like "X-location" "Elevation" "Resistivity".'),
        )
    index, headings = header
    cursor, rows = Cursor(source, lines), lines[index + 1 :]
    if re.search(r"\b(ft|feet|km|cm)\b", f"{headings['x']} {headings['z']}", re.IGNORECASE):
        raise cursor.error(lines[index], "", _("X and Z must be in metres."))
    x, z, values, bad_rows, width = _points(cursor, rows)
    heading = headings["value"]
    if width > 3:
        heading = _third_heading(lines[index], heading)
    return Model(x, z, values, headings["z"], heading, width > 3, bad_rows)


def _points(cursor: Cursor, rows: list[Line]) -> tuple[Floats, Floats, Floats, list[Problem], int]:
    """The first three columns, the bad rows, and how many columns there are."""
    width = max(int(np.median([len(each.cells(3)) for each in rows[:99]] or [3])), 3)
    points, bad_rows = [], list[Problem]()
    for line in rows:
        if len(numbers := line.numbers(width)) == width:
            points.append(numbers[:3])
        elif not (len(numbers) == 2 and _is_blank(line.cells(width)[2:])):
            message = _("The line should hold {count} numbers.").format(count=width)
            bad_rows += cursor.error(line, "", message, _("Correct the row.")).problems
    if len(points) <= len(bad_rows):
        empty = cursor.source.error(_("The model has no points."))
        raise FormatError(*bad_rows) if bad_rows else empty
    x, z, values = np.array(points).T
    return x, z, values, bad_rows, width


def _is_blank(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].replace(",", ".").lower().startswith((SURFER_BLANK, "nan"))


def _third_heading(line: Line, rest: str) -> str:
    cells = re.findall(r'"([^"]*[^"\s,;][^"]*)"', line.text) or re.split(r"[\t,;]| {2,}", line.text)
    cells = [each.strip() for each in cells if each.strip()]
    if len(cells) > 3:
        return cells[2]
    return " ".join(rest.split()[: 2 if rest.lower().startswith("log ") else 1])


def write(model: Model) -> bytes:
    """In SIGEOF's columns. Raises FormatError where they would lose content."""
    if model.has_more_columns or len(model.value_heading) > 18:
        raise FormatError(Problem(_("SIGEOF's layout has no place for these columns or headings.")))
    typical = 1.0 if model.is_logarithm else np.median(np.abs(model.values))
    if np.abs(model.values.round(3) - model.values).max() > ROUNDING * typical:
        raise FormatError(Problem(_("SIGEOF's columns have too few decimals for these values.")))
    is_elevation = model.z_heading.lower().startswith(("elev", "cota"))
    is_depth = model.z_heading.lower().startswith(("depth", "prof"))
    z_heading = "Elevation" if is_elevation else "Depth" if is_depth else "Z-location"
    headings = ("X-location", z_heading, ascii_text(model.value_heading))
    rows = zip(model.x_m.tolist(), model.z_m.tolist(), model.values.tolist(), strict=True)
    return dos_file(
        [
            " ".join(f'"{each:18}"' for each in headings),
            *(f" {f_field(x, 12, 3)}  {f_field(z, 12, 4)} {f_field(v, 12, 3)}" for x, z, v in rows),
        ]
    )
