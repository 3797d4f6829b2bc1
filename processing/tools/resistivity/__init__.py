"""Apparent resistivities from a field sheet."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.resistivity.splices import segments, splice_factors
from processing.run import Draft, Run
from processing.shared.soundings import warn_of_unjoined
from processing.shared.tables import refuse, row_faults
from processing.tool import Input, Tool
from processing.tools.resistivity.curves import Curve, curves_of
from processing.tools.resistivity.parameters import FIELDS, Parameters
from processing.tools.resistivity.plots import draw_section, draw_sounding
from processing.tools.resistivity.sheet import read_sheets
from themes.columns.options import InputOptions
from themes.columns.positions.coordinates import at_crs
from themes.fields import Label
from themes.shared.soundings import short_names

SOUNDINGS, SECTIONS = "soundings.csv", "sections.csv"
MAX_PLOTS = 100
PLOT_NAME_LENGTH = 40


def run(run: Run, given: Parameters) -> None:
    curves = _read_curves(run, given)
    soundings = [each for each in curves if each.has_ab2]
    others = [each for each in curves if not each.has_ab2]
    if soundings:
        epsg, places = _positions(run, soundings)
        pairs = zip(soundings, places, strict=True)
        tables = (_sounding_columns(curve, place, epsg, given) for curve, place in pairs)
        for each in soundings:
            _review(run, each, given)
        _write(run, SOUNDINGS, tables)
        # The archive takes the readings as measured. Shifting them is a model's business.
        columns = {} if given.splices == "none" else {"RESISTIVITY": "MEASURED_OHM_M"}
        run.draft = Draft("ves", (SOUNDINGS,), InputOptions(epsg=epsg, columns=columns))
        run.summary |= {"epsg": epsg} if epsg else {}
    if others:
        _write(run, SECTIONS, map(_section_columns, others))
    every = np.concatenate([each.apparent_ohm_m for each in curves])
    run.summary |= {
        "readings": len(every),
        "soundings": sum(each.is_sounding for each in curves),
        "sections": sum(not each.is_sounding for each in curves),
        "least_ohm_m": float(every.min()),
        "greatest_ohm_m": float(every.max()),
    }
    if len(curves) > MAX_PLOTS:
        run.warn(_("Only the first {count} curves were plotted.").format(count=MAX_PLOTS))
    names = short_names([each.name for each in curves[:MAX_PLOTS]], set(), PLOT_NAME_LENGTH)
    for n, (name, curve) in enumerate(zip(names, curves, strict=False)):
        run.progress(n / len(names), curve.name)
        with run.figure(f"{name}.png") as figure:
            if curve.is_sounding:
                draw_sounding(figure, curve, _adjusted_ohm_m(curve, given))
            else:
                draw_section(figure, curve)


def _read_curves(run: Run, given: Parameters) -> list[Curve]:
    sheets = list(read_sheets(run, given))
    curves: list[Curve] = []
    files = Counter(each.table.table.source for each in sheets)
    for sheet in sheets:
        table = sheet.table.table
        column = next(name for name in ("V", "R", "READING") if sheet.table.has(name))
        message, remedy = _("The reading is zero."), _("Correct it, or leave the cell empty.")
        refuse(row_faults(sheet.table, sheet.resistance_ohm == 0, column, message, remedy))
        name = table.details.get("layer") if files[table.source] > 1 else None
        curves += curves_of(sheet, name or table.source.stem, given.kind)
    seen: Counter[str] = Counter()
    for curve in curves:  # the output tells curves apart by name alone
        name = curve.name
        while seen[curve.name]:
            seen[name] += 1
            curve.name = f"{name}-{seen[name]}"
        seen[curve.name] += 1
    return curves


def _review(run: Run, sounding: Curve, given: Parameters) -> None:
    ab2 = sounding.spacing_m
    if np.any(ab2[1:] < ab2[:-1] / 10):
        text = _("AB/2 starts again, so these may be several soundings in one.")
        run.warn(f"{sounding.name}: {text}")
    if given.splices != "none":
        warn_of_unjoined(run, sounding.name, ab2, sounding.mn2_m)


def _adjusted_ohm_m(curve: Curve, given: Parameters) -> Floats:
    ab2, rho = curve.spacing_m, curve.apparent_ohm_m
    if not curve.has_ab2:
        return rho
    anchor = "last" if given.splices == "none" else given.splices
    return rho * splice_factors(ab2, rho, segments(ab2, curve.mn2_m), anchor)


def _positions(run: Run, soundings: Sequence[Curve]) -> tuple[int | None, list[Sequence[float]]]:
    """In the sheets' own CRS if they share one that has a code, else in WGS 84."""
    tables = [each.sheet.table for each in soundings]
    systems = {each.crs for each in tables if np.isfinite(each.x).any()}
    if not systems:
        if not run.options.at:
            return None, [(np.nan, np.nan)] * len(tables)
        if len(soundings) > 1:
            run.warn(_("--at puts every sounding at one place."))
        return int(at_crs(run.options).removeprefix("EPSG:")), [run.options.at[:2]] * len(tables)
    crs = systems.pop() or ""
    is_kept = not systems and crs.startswith("EPSG:")
    axes = ((each.x, each.y) if is_kept else (each.lon, each.lat) for each in tables)
    places = [list(map(curve.single, own)) for curve, own in zip(soundings, axes, strict=True)]
    return int(crs.removeprefix("EPSG:")) if is_kept else 4326, list(places)


def _sounding_columns(
    curve: Curve, place: Sequence[float], epsg: int | None, given: Parameters
) -> dict[str, Any]:
    adjusted = _adjusted_ohm_m(curve, given)
    return {
        "NOMBRE": curve.name,
        "X": place[0],
        "Y": place[1],
        "EPSG": float(epsg or np.nan),
        "COORZ": curve.single(curve.sheet.table.numbers("COORZ")),
        "AB2_M": curve.spacing_m,
        "MN2_M": curve.mn2_m,
        **_reading_columns(curve),
        "RESISTIVITY_OHM_M": _rounded(
            curve.apparent_ohm_m if given.splices == "none" else adjusted
        ),
        "MEASURED_OHM_M": _rounded(curve.apparent_ohm_m),
        "ADJUSTED_OHM_M": _rounded(adjusted),
    }


def _section_columns(curve: Curve) -> dict[str, Any]:
    table, (x, y) = curve.sheet.table, curve.sheet.centre_m[curve.rows].round(3).T
    if table.crs or not table.has("YA"):
        x, y = table.x[curve.rows], table.y[curve.rows]
    code = (table.crs or "").removeprefix("EPSG:")
    return {
        "NOMBRE": curve.name,
        "STATION": curve.stations,
        "STATION_NAME": curve.labels or "",
        "X": x,
        "Y": y,
        "EPSG": float(code) if code.isdigit() else np.nan,
        "SEPARATION_M": curve.spacing_m,
        "MEDIAN_DEPTH_M": curve.sheet.depth_m[curve.rows].round(3),
        **_reading_columns(curve),
        "RESISTIVITY_OHM_M": _rounded(curve.apparent_ohm_m),
    }


def _reading_columns(curve: Curve) -> dict[str, Floats]:
    return {
        "K_M": _rounded(curve.sheet.factor_m[curve.rows]),
        "RESISTANCE_OHM": _rounded(curve.sheet.resistance_ohm[curve.rows]),
    }


def _rounded(values: Floats) -> Floats:
    return np.array([float(f"{each:.8g}") for each in values])


def _write(run: Run, name: str, tables: Iterable[dict[str, Any]]) -> None:
    """One table below another, without the columns that are empty."""
    parts = [dict(zip(each, np.broadcast_arrays(*each.values()), strict=True)) for each in tables]
    columns = {heading: np.concatenate([each[heading] for each in parts]) for heading in parts[0]}
    filled = {k: v != "" if v.dtype.kind == "U" else np.isfinite(v) for k, v in columns.items()}
    run.write_csv(name, {k: v for k, v in columns.items() if filled[k].any()})


TOOL = Tool(
    slug="resistivity",
    title=Label("Apparent resistivity", "Resistividad aparente"),
    summary=Label(
        "Apparent resistivities of soundings and sections from a field sheet, for any array.",
        "Resistividades aparentes de sondeos y calicatas de una hoja de campo, con cualquier "
        "dispositivo.",
    ),
    inputs=[Input("sheets", Label("Field sheets", "Hojas de campo"))],
    parameters=Parameters,
    outputs={
        SOUNDINGS: Label("symmetric soundings, to ingest as ves", "sondeos simétricos, para ves"),
        SECTIONS: Label("sections and other soundings", "calicatas y otros sondeos"),
        "*.png": Label("a plot of each", "un gráfico de cada uno"),
    },
    run=run,
    fields=FIELDS,
)
