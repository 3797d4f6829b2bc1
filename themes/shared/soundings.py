"""What the electrical, transient and resonance soundings share: fields, and names for files."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from formats.nulls import is_position
from formats.soundings.usf import Sweep
from formats.text.dates import DateOrder, parse_date
from formats.text.fortran import ascii_text
from formats.units import conversion_factor
from geophysics.arrays import Floats
from themes.common_fields import (
    COORX,
    COORY,
    ELEVATION,
    HEIGHT_NAMES,
    ID,
    IDTR,
    NH50K,
    NOMBRE,
    TRABAJO,
)
from themes.fields import Field, Kind, Label
from themes.items import Item, Position

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

COORZ = replace(ELEVATION, aliases=f"z coord_z {HEIGHT_NAMES}", patterns=())
EQUIPO = Field("EQUIPO", Kind.TEXT, Label("Instrument", "Equipo"), aliases="instrument instrumento")
N_PUNTOS = Field("N_PUNTOS", Kind.INTEGER, Label("Readings", "Número de medidas"))
N_CAPAS = Field("N_CAPAS", Kind.INTEGER, Label("Layers of the model", "Capas del modelo"))
NFICHERO = Field(
    "NFICHERO", Kind.TEXT, Label("Name in downloads", "Nombre en las descargas"), names_files=True
)
FIRST_COLUMNS = (ID, IDTR, TRABAJO, NOMBRE, COORX, COORY, NH50K, COORZ)

_DEVICE = re.compile(r"con|prn|aux|nul|com[0-9]|lpt[0-9]", re.IGNORECASE)  # no file on Windows

Assign = Callable[[Sequence[Item], int, QuerySet[Any], QuerySet[Any]], None]


def unique_file_names(length: int) -> Assign:
    """Makes each item's NFICHERO, or else its name, short and unique in its campaign."""

    def assign(
        items: Sequence[Item], idtr: int, others: QuerySet[Any], replaced: QuerySet[Any]
    ) -> None:
        of_campaign = others.filter(dataset__campaign_id=idtr)
        earlier = dict(replaced.values_list(NOMBRE.column, NFICHERO.column))
        taken = set(of_campaign.values_list(NFICHERO.column, flat=True))
        wishes = [
            earlier.get(each.name) or each.values.get(NFICHERO.name) or each.name for each in items
        ]
        for item, name in zip(items, short_names(wishes, taken, length), strict=True):
            item.values[NFICHERO.name] = name

    return assign


def short_names(wishes: Sequence[str], taken: set[str], length: int) -> list[str]:
    """File names that differ in more than letter case. A wish that is valid has the first claim."""
    used = {each.lower() for each in taken}
    names = [""] * len(wishes)
    variants: dict[str, Iterator[str]] = {}
    for n in sorted(range(len(wishes)), key=lambda n: not is_short(wishes[n], length)):
        candidates = variants.setdefault(wishes[n], _variants(wishes[n], length))
        names[n] = next(
            each for each in candidates if each.lower() not in used and is_short(each, length)
        )
        used.add(names[n].lower())
    return names


def is_short(name: str, length: int) -> bool:
    is_plain = re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", name) and not _DEVICE.fullmatch(name)
    return bool(is_plain) and len(name) <= length


def _variants(wish: str, length: int) -> Iterator[str]:
    """The number at the end tells soundings apart, so a name is cut before it."""
    name = re.sub(r"[^A-Za-z0-9-]+", "_", ascii_text(wish)).strip("_-") or "S"
    number = re.search(r"([0-9]{1,5}[A-Za-z]?)?$", name)
    tail = number[0] if number and len(name) > length else ""
    yield name[: length - len(tail)] + tail
    for n in count(2):
        yield f"{name[: length - len(str(n)) - 1]}_{n}"


def located(item: Item, location: Sequence[float], crs: str | None = None) -> None:
    """Gives the item X, Y and Z, as far as they are known. Instruments write 0 for unknown."""
    x, y, z = location
    if is_position(x, y):
        item.position = Position([x], [y], crs)
    if math.isfinite(z) and (z or item.position):
        item.values[COORZ.name] = z


def dated(item: Item, text: str | None, order: DateOrder | None) -> None:
    try:
        item.values["FECHA"] = parse_date(text or "", order)
    except ValueError:
        item.warnings.append(_("“{text}” is not a date, and was left out.").format(text=text))


def usf_item(first: Sweep, number: int, total: int, order: DateOrder | None) -> Item:
    """An item with the name, position, date and instrument of a USF sounding's header."""
    source = first.source
    name = first.text("SOUNDING_NAME") or ""
    if not name.strip("0."):  # what an instrument writes for no name
        name = source.stem if total == 1 else f"{source.stem}-{number}"
    item = Item(name, "usf", source, line=first.line if total > 1 else None)
    epsg = re.fullmatch(r"(?:EPSG:?\s*)?([0-9]{1,9})", first.text("EPSG") or "0", re.IGNORECASE)
    if not epsg:
        raise first.error("EPSG", _("This is not an EPSG code."))
    x, y, z = first.numbers("LOCATION", (2, 3))
    unit = first.text("LENGTH_UNITS") or "m"
    if conversion_factor(unit, "m") != 1:
        # The unit is that of the array; whether it is also that of the elevation is not known.
        z = math.nan
    located(item, (x, y, z), f"EPSG:{epsg[1]}" if int(epsg[1]) else None)
    dated(item, first.text("DATE"), order)
    item.values[EQUIPO.name] = first.text("INSTRUMENT")
    if total == 1 and is_short(source.stem, 8):
        item.values[NFICHERO.name] = source.stem
    item.measurements.header = dict(first.keywords)
    return item


def usf_metres(sweep: Sweep, given: str | None = None) -> float:
    """The length of the header's unit. USF's default is the metre."""
    factor = conversion_factor(given or sweep.text("LENGTH_UNITS") or "m", "m")
    if factor is None:
        raise sweep.error("LENGTH_UNITS", _("This is not a unit of length."), _("Write m or ft."))
    return factor


def known(value: Any) -> float:
    """NaN for a null."""
    return math.nan if value is None else float(value)


def location_m(record: "StoredRecord") -> tuple[float, float, float]:
    return record.row.x, record.row.y, known(record.values[COORZ.name])


def significant(values: Any, digits: int = 6) -> Floats:
    """Without the false digits that a change of unit or a computation leaves."""
    return np.array([float(f"{each:.{digits}g}") for each in values])
