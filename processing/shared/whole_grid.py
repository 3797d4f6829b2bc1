"""A grid file as a tool's input."""

import numpy as np
from django.utils.translation import gettext as _

from formats import grids
from formats.nulls import isolated_nulls
from formats.source import ReadOptions, Source
from formats.table import Column, Table
from processing.run import Run


def read_whole_grid(
    run: Run, source: Source, options: ReadOptions
) -> tuple[grids.Grid, Table, Column]:
    """With its table and band. The reader's doubts become the run's."""
    table, column = grids.find_band(source, options)
    grid = grids.assemble(table, column.name)
    run.warnings += [f"{source.name}: {text}" for text in table.warnings]
    run.companions += table.companions
    return grid, table, column


def without_nulls(
    run: Run, source: Source, values: np.ndarray, valid: tuple[float, float] = (-np.inf, np.inf)
) -> np.ndarray:
    """NaN for --null, for the usual stand-ins, and for what is outside the valid range."""
    nulls = [*run.options.nulls, *isolated_nulls(values[values < 0].astype(np.float64))]
    holes = (values < valid[0]) | (values > valid[1]) | np.isin(values, nulls)
    if holes.any():
        text = _("In {file}, values such as {value:g} were taken as holes. Cells: {count}.")
        run.warn(text.format(file=source.name, value=values[holes][0], count=holes.sum()))
    return np.where(holes, np.nan, values)
