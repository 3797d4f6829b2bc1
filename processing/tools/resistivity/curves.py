"""A sheet's rows, sorted into soundings and sections."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.numbers import parse_numbers
from geophysics.electrodes import Floats
from processing.tools.resistivity.sheet import Sheet


@dataclass
class Curve:
    name: str
    sheet: Sheet
    rows: NDArray[np.intp]
    stations: Floats  # of these rows
    is_sounding: bool

    @property
    def has_ab2(self) -> bool:
        return self.is_sounding and self.sheet.is_symmetric

    @property
    def spacing_m(self) -> Floats:
        return self.sheet.spacing_m[self.rows].round(9)

    @property
    def mn2_m(self) -> Floats:
        return self.sheet.mn2_m[self.rows].round(9)

    @property
    def apparent_ohm_m(self) -> Floats:
        return self.sheet.apparent_ohm_m[self.rows]

    def single(self, values: Floats) -> float:
        """What stands in one of a sounding's rows, or is the same in all."""
        distinct = np.unique(values[self.rows][np.isfinite(values[self.rows])])
        if len(distinct) > 1:
            raise self.sheet.table.table.source.error(
                _("The sounding {name} has more than one position.").format(name=self.name),
                _("Name the soundings' column with --map NOMBRE=COLUMN, or give --kind section."),
            )
        return float(distinct[0]) if len(distinct) else np.nan


def curves_of(sheet: Sheet, default_name: str, kind: str | None) -> Iterator[Curve]:
    """Rows are a section if they have more stations than spacings, and soundings otherwise."""
    table = sheet.table
    stations, is_text = parse_numbers(table.values["STATION"], table.table.decimal)
    labels = _filled_down(table.values["STATION"].to_pylist())
    if not table.has("STATION"):
        stations = sheet.centre_m.round(6)
        labels = [
            f"{each:g}" if sheet.is_symmetric and np.isfinite(each) else "" for each in stations
        ]
    is_read = np.isfinite(sheet.resistance_ohm)
    names = _filled_down(table.values["NOMBRE"].to_pylist())
    for name, rows in _grouped(names, np.flatnonzero(is_read)).items():
        spacings = np.nan_to_num([sheet.spacing_m[rows], sheet.mn2_m[rows]]).round(6)
        spacing_count = np.unique(spacings, axis=1).shape[1]
        station_count = len(np.unique(stations[rows]))
        looks_like = (
            "section" if station_count > spacing_count or spacing_count == 1 else "sounding"
        )
        if not sheet.is_symmetric and 1 < station_count < len(rows):
            looks_like = "section"
        if (kind or looks_like) == "section" or np.isnan(sheet.spacing_m[rows]).any():
            is_unplaced = np.isnan(stations[rows]).all() or is_text[rows].any()
            places = np.arange(1.0, len(rows) + 1) if is_unplaced else stations[rows]
            yield Curve(name or default_name, sheet, rows, places, is_sounding=False)
            continue
        by_station = _grouped(labels, rows)
        if len(by_station) in (1, len(rows)):  # the column may only number the readings
            by_station = {"": rows}
        for label, own in by_station.items():
            full_name = "-".join(filter(None, [name, label])) or default_name
            yield Curve(full_name, sheet, own, stations[own], is_sounding=True)


def _filled_down(cells: list[str | None]) -> list[str]:
    """A name may stand in the first of its rows alone."""
    current = ""
    return [current := cell or current for cell in cells]


def _grouped(keys: list[str], rows: NDArray[np.intp]) -> dict[str, NDArray[np.intp]]:
    groups = defaultdict(list)
    for row in rows:
        groups[keys[row]].append(row)
    return {key: np.array(each) for key, each in groups.items()}
