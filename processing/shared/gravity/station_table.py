"""A table of gravity stations that a tool reads and writes back with more columns."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import ArrayLike, NDArray

from formats.errors import FormatError, Problem
from formats.table import Column
from geophysics.arrays import Floats
from processing.run import Run
from processing.shared.tables import Readings, read_readings
from themes.columns.headings import meanings
from themes.columns.options import InputOptions
from themes.fields import Field

WGS84_EPSG = 4326
MGAL_DECIMALS = 4
LINES_LISTED = 5


def read_one_table(
    run: Run, name: str, fields: Sequence[Field], position: Literal["needed", "optional"] = "needed"
) -> Readings:
    first, *others = read_readings(run, run.sources[name], fields, position=position)
    if others:
        message = _("The input holds {count} tables.").format(count=len(others) + 1)
        raise FormatError(Problem(message, _("Give one file, and --layer for one of its tables.")))
    return first


def write_stations(
    run: Run, name: str, stations: Readings, added: Mapping[str, Any]
) -> InputOptions:
    """Writes the input's columns and the added ones, and gives the options that place the rows.

    An added column takes the place of the one that was read for it. Any other column that could
    be mistaken for it is kept as `input_NAME`.
    """
    position, options = _position(stations)
    added = {**position, **added}
    keys = {meanings(Column(heading))[0].key for heading in added}
    given = stations.input_columns()
    columns = {}
    for heading, cells in given.items():
        replaced = heading in added and stations.headings.get(heading) == heading != "A1"
        if not replaced and keys & {each.key for each in meanings(Column(heading))}:
            while heading in given or heading in columns:
                heading = f"input_{heading}"
        columns[heading] = cells
    run.write_csv(name, columns | added)
    return options


def _position(stations: Readings) -> tuple[dict[str, Any], InputOptions]:
    """Columns for what CSV would lose: a geometry, or the CRS."""
    code = (stations.crs or "").removeprefix("EPSG:")
    axes = {name: stations.headings[name] for name in "XY" if name in stations.headings}
    if len(axes) < 2 or not code.isdigit():
        columns = {"longitude": stations.lon, "latitude": stations.lat}
        if "EPSG" in (each.name.upper() for each in stations.table.columns):
            columns["EPSG"] = np.full(len(stations), WGS84_EPSG)
        return columns, InputOptions(epsg=WGS84_EPSG, columns={"X": "longitude", "Y": "latitude"})
    named = code != str(WGS84_EPSG) and "EPSG" not in stations.headings
    columns = {"EPSG": np.full(len(stations), int(code))} if named else {}
    return columns, InputOptions(epsg=int(code), columns=axes)


def with_code(stations: Readings, code: str, rows: NDArray[np.bool_]) -> list[str | None]:
    """The column CP, with one more code in some rows."""
    texts = zip(stations.values["CP"].to_pylist(), rows, strict=True)
    return [recoded(text, code, True) if add else text for text, add in texts]


def recoded(text: str | None, code: str, is_set: bool) -> str | None:
    """A value of CP, with or without one code."""
    others = set(text.split("; ") if text else ()) - {code}
    return "; ".join(sorted(others | {code} if is_set else others)) or None


def warn_of_rows(run: Run, stations: Readings, rows: NDArray[np.bool_], text: str) -> None:
    if rows.any():
        lines = ", ".join(map(str, stations.lines[rows][:LINES_LISTED]))
        which = _("Stations: {count}, first at lines {lines} of {file}.")
        which = which.format(count=rows.sum(), lines=lines, file=stations.table.source.name)
        run.warn(f"{text} {which}")


def rounded(values_mgal: ArrayLike) -> Floats:
    # Adding zero turns -0.0 into 0.0.
    return np.asarray(np.round(np.asarray(values_mgal, dtype=np.float64), MGAL_DECIMALS) + 0.0)


def draw_stations(
    run: Run, name: str, lon: Floats, lat: Floats, values: Floats, label: str
) -> None:
    """A map of the stations that have a value."""
    known = ~np.isnan(values)
    with run.figure(name, 8, 6.5) as figure:
        axes = figure.add_subplot(xlabel=_("Longitude (°)"), ylabel=_("Latitude (°)"))
        low, high = np.percentile(values[known], [0.5, 99.5])
        dots = axes.scatter(
            lon[known], lat[known], dot_area(known.sum()), values[known], vmin=low, vmax=high, lw=0
        )
        axes.set_aspect(1 / max(np.cos(np.radians(lat[known].mean())), 0.05), "datalim")
        figure.colorbar(dots, label=label, extend="both")


def dot_area(count: int) -> float:
    return float(np.clip(40_000 / max(count, 1), 3, 50))
