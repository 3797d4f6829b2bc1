"""Fixtures for the readers of GIS layers, survey lines and grids, and their results in full."""

import shutil
import subprocess

import numpy as np
import pytest

from formats.source import ReadOptions, Source
from formats.text.numbers import parse_numbers


class Result:
    def __init__(self, table):
        batches = list(table.batches())
        self.table = table
        self.cells = {
            column.name: [cell for b in batches for cell in b.cells[column.name].to_pylist()]
            for column in table.columns
        }
        self.lines = [int(line) for batch in batches for line in batch.lines]
        self.problems = [problem for batch in batches for problem in batch.problems]
        self.points = [
            (float(x), float(y))
            for batch in batches
            if batch.points
            for x, y in zip(*batch.points, strict=True)
        ]
        self._batches = batches

    def numbers(self, name):
        parsed = [parse_numbers(batch.cells[name], self.table.decimal) for batch in self._batches]
        assert not any(bad.any() for _values, bad in parsed)
        return np.concatenate([values for values, _bad in parsed])

    def span(self, name):
        return np.nanmin(self.numbers(name)), np.nanmax(self.numbers(name))

    def nodes(self, name="value"):
        return dict(zip(self.points, self.cells[name], strict=True))


def read_with(reader, path, **options):
    source = path if isinstance(path, Source) else Source.of(path)
    assert reader.recognises(source)
    (table,) = reader.read(source, ReadOptions(**options))
    return Result(table)


def saved(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def gdal(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    command = [program, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=60).stdout


def nodes_by_gdal(path):
    listing = path.with_suffix(".listing")
    gdal("gdal_translate", "-q", "-of", "XYZ", path, listing)
    return {(x, y): value for x, y, value in np.loadtxt(listing) if value < 1e38}
