"""Sheet maps from files."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow.compute as pc
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from processing.parameters import option_error
from processing.run import Run
from processing.shared.colours import ColourScale
from processing.shared.gravity.fields import terrain_267_mgal
from processing.shared.gravity.mixing import datums_in
from processing.shared.magnetics.flight_lines import number_lines
from processing.shared.tables import Readings, read_readings
from processing.tools.sheet_map.backdrop import open_backdrop
from processing.tools.sheet_map.channels import AIRBORNE, BOUGUER, FLIGHT_FIELDS, GRAVITY_FIELDS
from processing.tools.sheet_map.images import write_images
from processing.tools.sheet_map.layers import (
    Layer,
    Points,
    airborne_layer,
    bouguer_grid_layer,
    bouguer_layer,
    grid_of_nodes,
    near,
)
from processing.tools.sheet_map.parameters import Parameters
from processing.tools.sheet_map.pdf import write_pdf
from processing.tools.sheet_map.sheet import Sheet

MAX_SHEETS = 100


def map_sheets(run: Run, parameters: Parameters) -> None:
    sheets = _sheets(parameters)
    whole = _given_scale(parameters)
    sources = run.sources["backdrop"]
    backdrop = open_backdrop(run, sources, parameters.backdrop_epsg) if sources else None
    channel, tables = _read(run, parameters.channel)
    run.summary["channel"] = channel
    points = _points(tables, "A1" if channel == BOUGUER else channel)
    general: Layer | None = None  # one surface for all sheets, so that their images join
    if channel != BOUGUER or any(each.table.lattice for each in tables):
        general = _general_layer(run, channel, tables, points, sheets)
        whole = whole or ColourScale.equalised(general.grid.values)
    for number, sheet in enumerate(sheets):
        run.progress(0.2 + 0.8 * number / len(sheets), _("Sheet {sheet}").format(sheet=sheet.label))
        if general is None:
            readers = (lambda each: each.numbers("COORZ"), terrain_267_mgal)
            height_m, terrain = (_joined(tables, each) for each in readers)
            layer = bouguer_layer(run, sheet, points, height_m, terrain, datums_in(tables))
        elif tables[0].table.lattice:
            layer = general
        else:
            layer = airborne_layer(run, AIRBORNE[channel], points.where(near(sheet, points)))
        credits = [parameters.credit] if parameters.credit else []
        write_pdf(run, f"{channel}_{sheet.code}.pdf", sheet, layer, backdrop, credits)
        if general and whole and channel != BOUGUER:
            write_images(run, sheet, general, channel, whole, parameters.pixel_m)


def _sheets(parameters: Parameters) -> list[Sheet]:
    sheets = list(dict.fromkeys(map(Sheet.called, parameters.sheet)))
    if len(sheets) > MAX_SHEETS:
        message = _("Give at most {count} sheets.").format(count=MAX_SHEETS)
        raise option_error("--sheet", message)
    if parameters.name and len(sheets) > 1:
        raise option_error("--name", _("A name goes with one sheet only."))
    return [Sheet(each.label, parameters.name or "") for each in sheets]


def _given_scale(parameters: Parameters) -> ColourScale | None:
    ends = parameters.range
    if ends and (len(ends) != 2 or ends[0] >= ends[1]):
        raise option_error("--range", _("Give the lower value, then the higher."))
    return ColourScale.linear(*ends) if ends else None


def _read(run: Run, channel: str | None) -> tuple[str, list[Readings]]:
    """The channel, by default the first that the files hold, and the tables that hold it."""
    fields = [] if channel == BOUGUER else [*AIRBORNE.values(), *FLIGHT_FIELDS]
    fields += GRAVITY_FIELDS if channel in (None, BOUGUER) else ()
    tables = read_readings(run, run.sources["data"], fields)
    for each in [channel] if channel else [BOUGUER, *AIRBORNE]:
        if holding := [table for table in tables if table.has("A1" if each == BOUGUER else each)]:
            for table in (e for e in tables if not any(e is held for held in holding)):
                text = _("{file} holds no {channel}, and was left out.")
                run.warn(text.format(file=table.table.source.name, channel=each))
            return each, holding
    remedy = _("Give --map A1=COLUMN for the Bouguer anomaly at 2.67, or MAG=COLUMN and the like.")
    if channel:
        remedy = _("Give --map {field}=COLUMN.").format(
            field="A1" if channel == BOUGUER else channel
        )
    headings = ", ".join(each.name for each in tables[0].table.columns)
    remedy += " " + _("Its columns are {columns}.").format(columns=headings)
    raise tables[0].table.source.error(_("No column holds the quantity to map."), remedy)


def _joined(tables: Sequence[Readings], read: Callable[[Readings], np.ndarray]) -> np.ndarray:
    return np.concatenate([read(each) for each in tables])


def _points(tables: Sequence[Readings], name: str) -> Points:
    flown = name != "A1" and any(each.has("LINEA") for each in tables)
    return Points(
        _joined(tables, lambda each: each.lon),
        _joined(tables, lambda each: each.lat),
        _joined(tables, lambda each: each.numbers(name)),
        number_lines([each.values["LINEA"] for each in tables])[0] if flown else None,
    )


def _general_layer(
    run: Run, channel: str, tables: Sequence[Readings], points: Points, sheets: Sequence[Sheet]
) -> Layer:
    first = tables[0]
    if not any(each.table.lattice for each in tables):
        for name in ("VUELO", "MALLA"):
            surveys = {text for each in tables for text in pc.unique(each.values[name]).to_pylist()}
            if len(surveys - {None}) > 1:
                run.warn(
                    _("The points come from several surveys, whose heights and levels may differ.")
                )
        for sheet in sheets:
            near(sheet, points)  # refuses an empty one before the long work
        return airborne_layer(run, AIRBORNE[channel], points.where(~np.isnan(points.values)))
    if len(tables) > 1 or not (first.table.lattice and first.crs):
        names = ", ".join(each.table.source.name for each in tables)
        message = _("A grid is mapped alone. Give only one of these: {names}.")
        raise FormatError(Problem(message.format(names=names)))
    grid = grid_of_nodes(first.table.lattice, first.crs, first.x, first.y, points.values)
    if channel == BOUGUER:
        return bouguer_grid_layer(grid, first.headings["A1"])
    return Layer(str(AIRBORNE[channel].label), AIRBORNE[channel].unit, grid)
