"""Soundings from a plain table."""

import math
import re
from collections import defaultdict

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Series
from formats.soundings import usf, ves_table
from formats.soundings.ves_table import Quantity, Sounding
from formats.source import Source
from formats.text.headings import counts_backwards, heading_key
from formats.units import conversion_factor, ohm_metres_per
from geophysics.arrays import Floats
from geophysics.resistivity.ves import WENNER_AB2, WENNER_MN2
from themes.items import Delivery, Item, Position, Reading
from themes.methods.ves.readings import add_readings
from themes.shared.soundings import COORZ

_WHOLE_LENGTHS = {"AB": "SPACING", "MN": "MN2"}
_PLACE = ("X", "Y", "LON", "LAT", "COORZ")
_IN_FEET = re.compile(r"(?im)^.{0,200}\b(?:feet|foot|ft|pies)\b.{0,200}$")


def read_table(source: Source, delivery: Delivery, reading: Reading) -> None:
    soundings, problems = ves_table.read(source, delivery.options, delivery.columns)
    counted: set[tuple[str, int]] = set()
    for sounding in soundings:
        item = Item(sounding.name, sounding.format, source, warnings=sounding.warnings)
        try:
            columns = _columns(source, sounding, delivery)
            _place(item, sounding)
        except FormatError as error:
            problems += error.problems
            continue
        written = [
            Series(each.heading, each.values, each.unit or "")
            for name, each in sounding.quantities.items()
            if name not in _PLACE
        ]
        problems += add_readings(item, written, columns, sounding.lines)
        # Soundings side by side share their rows, which count once.
        rows = {(sounding.worksheet, line) for line in sounding.lines}
        item.count = len(rows - counted)
        counted |= rows
        if item.measurements.tables:
            reading.items.append(item)
    if not soundings:
        problems += source.error(_("The file holds no sounding.")).problems
    # Soundings side by side share the faults of their common columns.
    reading.problems += dict.fromkeys(problems)


def tell_apart(items: list[Item]) -> None:
    """Columns of several files may share a heading, and a table of positions matches by name."""
    files = defaultdict(set)
    for item in items:
        files[item.name].add(item.source)
    for item in items:
        if (
            item.format != usf.FORMAT
            and len(files[item.name]) > 1
            and item.name != item.source.stem
        ):
            item.name = f"{item.source.stem}-{item.name}"


def _columns(source: Source, sounding: Sounding, delivery: Delivery) -> dict[str, Floats]:
    columns = {}
    for name, quantity in sounding.quantities.items():
        half = _WHOLE_LENGTHS.get(name)
        if name in _PLACE or half in sounding.quantities:
            continue
        if (half or name) in ("SPACING", "MN2", "RESISTIVITY"):
            unit = delivery.units.get(name) or delivery.units.get(half or name)
            factor = _factor(source, half or name, quantity, unit) / (2 if half else 1)
            columns[half or name] = quantity.values * factor
            if not (unit or quantity.unit) and (said := _IN_FEET.search(sounding.notes)):
                sounding.warnings.append(_despite(said[0].strip(), quantity.heading, name))
        else:
            columns[name] = quantity.values
    spacing = sounding.quantities.get("SPACING")
    if (
        spacing
        and ves_table.is_wenner_spacing(spacing.heading)
        and "SPACING" not in delivery.columns
    ):
        a = columns["SPACING"]
        columns |= {"SPACING": WENNER_AB2 * a, "MN2": WENNER_MN2 * a}
        text = _("{column} was read as Wenner's spacing a, so AB/2 is 1.5 times it.")
        sounding.warnings.append(text.format(column=spacing.heading))
    elif spacing and heading_key(spacing.heading).startswith("spacing") and "MN2" not in columns:
        sounding.warnings.append(
            _("SPACING is taken as AB/2, as SIGEOF defines it, not as Wenner's a.")
        )
    return columns


def _despite(clause: str, heading: str, name: str) -> str:
    text = _(
        "The file says “{clause}”, but {column} was read in {documented}. "
        "--unit {field}=UNIT gives another."
    )
    documented = "ohm·m" if name == "RESISTIVITY" else "m"
    return text.format(clause=clause, column=heading, documented=documented, field=name)


def _factor(source: Source, name: str, quantity: Quantity, given: str | None) -> float:
    unit = given or quantity.unit
    if not unit:
        return 1
    factor = ohm_metres_per(unit) if name == "RESISTIVITY" else conversion_factor(unit, "m")
    if factor is None:
        raise source.error(
            _("The unit {unit} does not suit this column.").format(unit=unit),
            _("Give the right one with --unit {field}=UNIT.").format(field=name),
            field=quantity.heading,
        )
    return factor


def _place(item: Item, sounding: Sounding) -> None:
    """A position stands in the first of a sounding's rows, or is the same in all."""

    def single(name: str) -> float:
        quantity = sounding.quantities.get(name)
        if quantity is None:
            return math.nan
        values = np.unique(quantity.values[np.isfinite(quantity.values)])
        if len(values) > 1:
            raise item.source.error(
                _("The sounding {name} has more than one position.").format(name=item.name),
                _("If these are several soundings, name their column with --map NOMBRE=COLUMN."),
                field=quantity.heading,
            )
        if len(values) and counts_backwards(quantity.heading):
            text = _("{column} counts west or south, so its values were made negative.")
            item.warnings.append(text.format(column=quantity.heading))
            return -abs(float(values[0]))
        return float(values[0]) if len(values) else math.nan

    for east, north in (("LON", "LAT"), ("X", "Y")):
        x, y = single(east), single(north)
        if math.isfinite(x + y) and not item.position:
            item.position = Position([x], [y], in_degrees=east == "LON", notes=sounding.notes)
    if item.position and math.isfinite(z := single("COORZ")):
        factor = _factor(item.source, "COORZ", sounding.quantities["COORZ"], None)
        item.values[COORZ.name] = z * factor
