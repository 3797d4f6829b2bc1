"""A grid file as a tool's input."""

from formats import grids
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
    return grid, table, column
