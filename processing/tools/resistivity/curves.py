"""A sheet's rows, sorted into soundings and sections."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.text.numbers import parse_numbers
from geophysics.arrays import Floats
from processing.shared.fill_down import texts_filled_down
from processing.tools.resistivity.sheet import Sheet

SAME_PLACE_M = 0.1


@dataclass
class Curve:
    name: str
    sheet: Sheet
    rows: NDArray[np.intp]
    stations: Floats  # of these rows
    is_sounding: bool
    labels: list[str] | None = None  # of stations that have names, which `stations` counts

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
    table = sheet.table
    labels = texts_filled_down(table.values["STATION"].to_pylist())
    numbers = parse_numbers(pa.array(labels, pa.string()), table.table.decimal)[0]
    is_read = np.isfinite(sheet.resistance_ohm)
    names = texts_filled_down(table.values["NOMBRE"].to_pylist())
    for name, rows in _grouped(names, np.flatnonzero(is_read)).items():
        stations, own = numbers[rows], [labels[row] for row in rows]
        if not table.has("STATION"):
            stations = _along_m(sheet.centre_m[rows])
            is_named = sheet.is_symmetric and np.isfinite(stations).all()
            own = [f"{each:.10g}" if is_named else "" for each in stations]
        looks_like = "section" if _is_section(sheet, rows, stations) else "sounding"
        if (kind or looks_like) == "section" or np.isnan(sheet.spacing_m[rows]).any():
            section = Curve(name or default_name, sheet, rows, stations, is_sounding=False)
            yield section if np.isfinite(stations).all() else _counted(section, own)
            continue
        by_station = _grouped(own, np.arange(len(rows)))
        if len(by_station) in (1, len(rows)):  # the column may only number the readings
            by_station = {"": np.arange(len(rows))}
        for label, part in by_station.items():
            full_name = "-".join(filter(None, [name, label])) or default_name
            yield Curve(full_name, sheet, rows[part], stations[part], is_sounding=True)


def _is_section(sheet: Sheet, rows: NDArray[np.intp], stations: Floats) -> bool:
    """Rows are a section if they have more stations than spacings."""
    spacings = np.nan_to_num([sheet.spacing_m[rows], sheet.mn2_m[rows]]).round(6)
    spacing_count, station_count = np.unique(spacings, axis=1).shape[1], len(np.unique(stations))
    if spacing_count == 1 or (not sheet.is_symmetric and 1 < station_count < len(rows)):
        return True
    has_few_repeats = station_count == len(rows) and 2 * spacing_count > len(rows)
    return station_count > spacing_count and not (has_few_repeats and sheet.table.has("STATION"))


def _along_m(centres_m: Floats) -> Floats:
    """X on a line that runs along it; on any other, the distance from the first reading's end."""
    place = centres_m[:, 0] + 1j * centres_m[:, 1]
    if not np.ptp(place.imag) > 0:
        return np.asarray(place.real.round(6))
    centred = place - place.mean()
    along = (centred * np.exp(-0.5j * np.angle((centred**2).sum()))).real
    along = along if along[0] <= 0 else -along
    # Surveyed pegs stray by centimetres, which should not part a sounding's readings.
    return np.asarray((along - along.min()).round(2) * (np.ptp(along) > SAME_PLACE_M))


def _counted(section: Curve, labels: list[str]) -> Curve:
    """Stations that are no numbers are drawn in the order in which they first come."""
    if not any(labels):
        return replace(section, stations=np.arange(1.0, len(labels) + 1))
    places = {label: n for n, label in enumerate(dict.fromkeys(labels), 1)}
    return replace(section, stations=np.array([places[e] for e in labels], float), labels=labels)


def _grouped(keys: list[str], rows: NDArray[np.intp]) -> dict[str, NDArray[np.intp]]:
    groups = defaultdict(list)
    for row in rows:
        groups[keys[row]].append(row)
    return {key: np.array(each) for key, each in groups.items()}
