"""Soundings as the theme reads them, and their files with a model beside each."""

import math
import shutil
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from formats.errors import FormatError
from formats.soundings import mdl, usf
from formats.source import Source
from formats.tables import delimited, excel
from geophysics.resistivity.ves_inversion import Layers
from ingest.checking.item_position import place_item, without_dummies
from ingest.checking.items import read_items
from processing.run import Run
from processing.shared.metric_crs import on_a_plane
from processing.shared.tables import refuse
from themes.columns.positions.placement import Placer
from themes.items import Item
from themes.methods.ves import THEME, interpretation, layers, readings, recognises
from themes.shared.soundings import known

LARGEST_ANGLE = 360


@dataclass(frozen=True)
class Sounding(interpretation.Sounding):
    item: Item

    @property
    def was_spliced(self) -> bool:
        """By `resistivity`, which keeps the measured curve in a column of its own."""
        data = self.item.measurements
        measured = data.series(readings.AS_WRITTEN, "MEASURED_OHM_M")
        if measured is None or np.isnan(self.mn2_m).all():
            return False
        return not np.allclose(measured.numbers, data.numbers(readings.TABLE, "RESISTIVITY"), 1e-3)

    @property
    def delivered_model(self) -> Layers | None:
        data = self.item.measurements
        if layers.TABLE not in data.tables:
            return None
        resistivities = data.numbers(layers.TABLE, "RESISTIVITY")
        return Layers(resistivities, data.numbers(layers.TABLE, "THICKNESS")[:-1])


def read_soundings(run: Run) -> tuple[list[Sounding], list[Source]]:
    """With the other tables, which may give their positions."""
    own = [each for each in run.sources["soundings"] if recognises(each)]
    others = [each for each in run.sources["soundings"] if each not in own]
    reading = read_items(THEME, own or others, run.options)
    refuse(reading.problems)
    for text in reading.warnings:
        run.warn(text)
    soundings = []
    for item in reading.items:
        array = (item.values.get("DISPOSIT") or readings.SCHLUMBERGER).upper()
        if readings.TABLE not in item.measurements.tables:
            item.warnings = [_("It is a model without readings, and was left out.")]
        elif not interpretation.is_symmetric(array):
            text = _("The array {array} is neither Schlumberger nor Wenner, so it was left out.")
            item.warnings = [text.format(array=array)]
        else:
            soundings.append(Sounding(**vars(interpretation.Sounding.of(item)), item=item))
        for text in item.warnings:
            run.warn(f"{item.name}: {text}")
    if not soundings:
        message = _("There are no readings of a Schlumberger or Wenner sounding.")
        raise (own or others)[0].error(message)
    return soundings, [
        e for e in others if own and (delimited.recognises(e) or excel.recognises(e))
    ]


def write_files(run: Run, name: str, sounding: Sounding, model: Layers) -> list[str]:
    item, values = sounding.item, sounding.item.values
    epsg, x, y = _position(run, item)
    location = (x, y, known(values.get("COORZ")))
    ves = usf.Ves(
        name=item.name,
        project=item.measurements.header.get("PROJECT"),
        epsg=epsg,
        array=values.get("DISPOSIT"),
        location_m=location,
        date=values.get("FECHA"),
        azimuth_deg=known(values.get("AZIMUT")),
        instrument=values.get("EQUIPO"),
        ab2_m=sounding.ab2_m.tolist(),
        resistivity_ohm_m=sounding.apparent_ohm_m.round(9).tolist(),
        mn_m=(2 * sounding.mn2_m).round(9).tolist() if np.isfinite(sounding.mn2_m).any() else (),
    )
    resistivities = model.resistivities_ohm_m.tolist()
    layered = mdl.Model(name, location, resistivities, model.thicknesses_m.tolist())
    (run.folder / f"{name}.usf").write_bytes(usf.write_ves(ves))
    (run.folder / f"{name}.mdl").write_bytes(mdl.write(layered))
    return [f"{name}.usf", f"{name}.mdl"]


def copy_tables(run: Run, tables: list[Source]) -> list[str]:
    names = [f"positions-{n}{each.suffix}" for n, each in enumerate(tables, 1)]
    for name, source in zip(names, tables, strict=True):
        shutil.copyfile(source.path, run.folder / name)
        text = _("{file} holds no sounding. It goes with them as {name}, in case it places them.")
        run.warn(text.format(file=source.name, name=name))
    return names


def _position(run: Run, item: Item) -> tuple[int, float, float]:
    """The EPSG code, or 0, with X and Y. The files hold centimetres, so degrees are projected."""
    own, options = without_dummies(item.position), run.options
    if own and not own.crs and (crs := _listed_crs(item)):
        own = replace(own, crs=crs)
        item = replace(item, position=own)
    if not (own or options.at):
        return 0, math.nan, math.nan
    lacks_crs = own and not (own.crs or own.in_degrees or options.epsg or options.at)
    if own and lacks_crs and max(abs(own.x[0]), abs(own.y[0])) > LARGEST_ANGLE:
        return 0, own.x[0], own.y[0]
    placer, item = Placer(run.geodesy, anywhere=True), replace(item, warnings=[])
    try:
        placed = place_item(item, None, placer, options, is_line=False)
    except FormatError as error:
        if not lacks_crs:
            raise
        run.warn(_("The position was left out: {reason}").format(reason=error))
        return 0, math.nan, math.nan
    for text in item.warnings:
        run.warn(f"{item.name}: {text}")
    epsg, x, y = on_a_plane(run, placed, placer, lambda crs: not geodesy.is_geographic(crs))
    return epsg, float(x[0]), float(y[0])


def _listed_crs(item: Item) -> str | None:
    """That of a column EPSG, such as `resistivity` writes."""
    column = item.measurements.series(readings.AS_WRITTEN, "EPSG")
    codes = np.unique(column.numbers[np.isfinite(column.numbers)]) if column else np.zeros(0)
    return f"EPSG:{codes[0]:.0f}" if len(codes) == 1 else None
