"""Sheet maps from files."""

from collections.abc import Callable, Sequence
from functools import partial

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
from processing.tools.sheet_map.backdrop import ground_of_files
from processing.tools.sheet_map.channels import AIRBORNE, BOUGUER, FLIGHT_FIELDS, GRAVITY_FIELDS
from processing.tools.sheet_map.images import write_images
from processing.tools.sheet_map.layers import (
    Layer,
    Points,
    airborne_layer,
    bouguer_grid_layer,
    bouguer_layer,
    grid_of_nodes,
    layers_of,
    near,
)
from processing.tools.sheet_map.parameters import Parameters
from processing.tools.sheet_map.pdf import write_pdf
from processing.tools.sheet_map.sheet import Sheet

MAX_SHEETS = 100


def map_sheets(run: Run, parameters: Parameters) -> None:
    sheets = _sheets(parameters)
    whole = _given_scale(parameters)
    ground = ground_of_files(run, parameters)
    held = _read(run, parameters.channel)
    channel, tables = next(iter(held.items()))
    run.summary["channel"] = channel
    general: Layer | None = None  # one surface for all sheets, so that their images join
    if channel != BOUGUER or any(each.table.lattice for each in tables):
        general = _general_layer(run, channel, tables, sheets)
        whole = whole or ColourScale.equalised(general.grid.values)
    credits = [*run.marks, *filter(None, [parameters.credit])]
    for number, sheet in enumerate(sheets):
        run.progress(0.2 + 0.8 * number / len(sheets), _("Sheet {sheet}").format(sheet=sheet.label))
        makers = {each: partial(_sheet_layer, run, sheet, each, held[each]) for each in held}
        write_pdf(
            run, f"{channel}_{sheet.code}.pdf", sheet, layers_of(run, makers), ground, credits
        )
        if general and whole and channel != BOUGUER:
            write_images(run, sheet, general, channel, whole, parameters.pixel_m)


def _sheet_layer(run: Run, sheet: Sheet, channel: str, tables: Sequence[Readings]) -> Layer:
    if any(each.table.lattice for each in tables):
        return _grid_layer(channel, tables)
    points = _points(tables, channel)
    if channel != BOUGUER:
        return airborne_layer(run, AIRBORNE[channel], points.where(near(sheet, points)))
    readers = (lambda each: each.numbers("COORZ"), terrain_267_mgal)
    height_m, terrain = (_joined(tables, each) for each in readers)
    return bouguer_layer(run, sheet, points, height_m, terrain, datums_in(tables))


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


def _read(run: Run, channel: str | None) -> dict[str, list[Readings]]:
    """The tables that hold each channel. The one asked for is first; gravity is mapped alone."""
    fields = [] if channel == BOUGUER else [*AIRBORNE.values(), *FLIGHT_FIELDS]
    fields += GRAVITY_FIELDS if channel in (None, BOUGUER) else ()
    tables = read_readings(run, run.sources["data"], fields)
    held = {
        each: holding
        for each in (BOUGUER, *AIRBORNE)
        if _field_of(each) in tables[0].values
        if (holding := [table for table in tables if table.has(_field_of(each))])
    }
    if (first := channel or next(iter(held), "")) in held:
        held = {first: held[first]} | ({} if first == BOUGUER else held)
        for table in tables:
            if not any(table is each for holding in held.values() for each in holding):
                text = _("{file} holds no {channel}, and was left out.")
                run.warn(text.format(file=table.table.source.name, channel=first))
        return held
    remedy = _("Give --map A1=COLUMN for the Bouguer anomaly at 2.67, or MAG=COLUMN and the like.")
    if channel:
        remedy = _("Give --map {field}=COLUMN.").format(field=_field_of(channel))
    headings = ", ".join(each.name for each in tables[0].table.columns)
    remedy += " " + _("Its columns are {columns}.").format(columns=headings)
    raise tables[0].table.source.error(_("No column holds the quantity to map."), remedy)


def _field_of(channel: str) -> str:
    return "A1" if channel == BOUGUER else channel


def _joined(tables: Sequence[Readings], read: Callable[[Readings], np.ndarray]) -> np.ndarray:
    return np.concatenate([read(each) for each in tables])


def _points(tables: Sequence[Readings], channel: str) -> Points:
    flown = channel != BOUGUER and any(each.has("LINEA") for each in tables)
    return Points(
        _joined(tables, lambda each: each.lon),
        _joined(tables, lambda each: each.lat),
        _joined(tables, lambda each: each.numbers(_field_of(channel))),
        number_lines([each.values["LINEA"] for each in tables])[0] if flown else None,
    )


def _general_layer(
    run: Run, channel: str, tables: Sequence[Readings], sheets: Sequence[Sheet]
) -> Layer:
    if any(each.table.lattice for each in tables):
        return _grid_layer(channel, tables)
    for name in ("VUELO", "MALLA"):
        surveys = {text for each in tables for text in pc.unique(each.values[name]).to_pylist()}
        if len(surveys - {None}) > 1:
            run.warn(
                _("The points come from several surveys, whose heights and levels may differ.")
            )
    points = _points(tables, channel)
    for sheet in sheets:
        near(sheet, points)  # refuses an empty one before the long work
    return airborne_layer(run, AIRBORNE[channel], points.where(~np.isnan(points.values)))


def _grid_layer(channel: str, tables: Sequence[Readings]) -> Layer:
    first = tables[0]
    if len(tables) > 1 or not (first.table.lattice and first.crs):
        names = ", ".join(each.table.source.name for each in tables)
        message = _("A grid is mapped alone. Give only one of these: {names}.")
        raise FormatError(Problem(message.format(names=names)))
    values = first.numbers(_field_of(channel))
    grid = grid_of_nodes(first.table.lattice, first.crs, first.x, first.y, values)
    if channel == BOUGUER:
        return bouguer_grid_layer(grid, first.headings["A1"])
    return Layer(str(AIRBORNE[channel].label), AIRBORNE[channel].unit, grid)
