"""A sounding's USF and MDL files, in SIGEOF's layout."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from formats.soundings import mdl, usf
from themes.interpretation import Earth
from themes.methods.ves import layers, readings
from themes.native import NativeFile
from themes.shared.soundings import known, location_m

if TYPE_CHECKING:
    from themes.stored import StoredRecord


def write(record: "StoredRecord", _folder: Path) -> Iterator[NativeFile]:
    for name, content in _files(record, mn_m=[]):
        yield NativeFile(name, content, _note(record) if name.endswith(".usf") else "")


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
    if sum(each.name != "INDEX" for each in record.measurements.tables[readings.AS_WRITTEN]) > 2:
        notes.append(_("The layout holds only AB/2 and resistivity; the original file has more."))
    if (record.values["DISPOSIT"] or "").upper().startswith(readings.WENNER):
        notes.append(_("SPACING is AB/2, which is 1.5 times the Wenner spacing a."))
    return " ".join(notes)
