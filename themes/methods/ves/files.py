"""A sounding's USF and MDL files, in SIGEOF's layout."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from formats.measurements import Measurements, Series
from formats.soundings import mdl, usf
from themes.interpretation import Earth
from themes.methods.ves import layers, readings
from themes.native import NativeFile
from themes.shared.further_columns import further_columns
from themes.shared.soundings import known, location_m

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def write(record: "StoredRecord", _folder: Path) -> Iterator[NativeFile]:
    for name, content in _files(record, mn_m=[]):
        yield NativeFile(name, content, _note(record) if name.endswith(".usf") else "")
    if table := _all_columns(record.measurements):
        yield further_columns(record.values["NFICHERO"], table)


def _all_columns(data: Measurements) -> list[Series]:
    """The curve in metres, then the other columns as written. Empty if USF holds them all."""
    curve = data.tables.get(readings.TABLE, [])
    others = [
        replace(each, name=f"SOURCE_{each.name}")
        for each in data.tables.get(readings.AS_WRITTEN, [])
        if each.name != "INDEX" and not any(_is_same(each, own) for own in curve)
    ]
    names = {"SPACING": "AB/2", "MN2": "MN/2"}
    table = [*(replace(each, name=names.get(each.name, each.name)) for each in curve), *others]
    return table if len(table) > 2 else []


def _is_same(written: Series, own: Series) -> bool:
    return bool(np.allclose(written.numbers, own.numbers, rtol=1e-6, atol=0, equal_nan=True))


def for_tools(record: "StoredRecord") -> dict[str, bytes]:
    """With MN, on which a model's response depends."""
    data = record.measurements
    mn2 = data.series(readings.TABLE, "MN2") if readings.TABLE in data.tables else None
    return dict(_files(record, (2 * mn2.numbers).tolist() if mn2 else []))


def write_model(record: "StoredRecord", earth: Earth) -> dict[str, bytes]:
    layered = earth.values.tolist(), earth.thicknesses_m.tolist()
    return {".mdl": mdl.write(mdl.Model(record.values["NFICHERO"], location_m(record), *layered))}


def _files(record: "StoredRecord", mn_m: list[float]) -> Iterator[tuple[str, bytes]]:
    values, data = record.values, record.measurements
    name = values["NFICHERO"]
    if readings.TABLE in data.tables:
        project = data.header.get("PROJECT", usf.UNKNOWN)
        ves = usf.Ves(
            name=values["NOMBRE"],
            project=values["TRABAJO"] if project in ("", usf.UNKNOWN) else project,
            epsg=record.dataset.epsg,
            array=values["DISPOSIT"],
            location_m=location_m(record),
            date=values["FECHA"],
            azimuth_deg=known(values["AZIMUT"]),
            instrument=values["EQUIPO"],
            ab2_m=data.numbers(readings.TABLE, "SPACING").tolist(),
            resistivity_ohm_m=data.numbers(readings.TABLE, "RESISTIVITY").tolist(),
            mn_m=mn_m,
        )
        yield f"{name}.usf", usf.write_ves(ves)
    if layers.TABLE in data.tables:
        resistivities = data.numbers(layers.TABLE, "RESISTIVITY").tolist()
        thicknesses = data.numbers(layers.TABLE, "THICKNESS")[:-1].tolist()
        model = mdl.Model(name, location_m(record), resistivities, thicknesses)
        yield f"{name}.mdl", mdl.write(model)


def _note(record: "StoredRecord") -> str:
    notes = []
    if _all_columns(record.measurements):
        text = _(
            "The layout holds only AB/2 and resistivity. Any MN/2, on which a model depends, and "
            "the other columns are in the table NAME.columns.csv."
        )
        notes.append(text)
    if (record.values["DISPOSIT"] or "").upper().startswith(readings.WENNER):
        notes.append(_("SPACING is AB/2, which is 1.5 times the Wenner spacing a."))
    return " ".join(notes)
