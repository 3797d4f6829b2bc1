"""Each parser behind its public entry point, with the refusal that it may give."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from formats import grids
from formats.containers.unpacking import gather, unpack
from formats.declared_crs import crs_from_sidecar
from formats.detect import read_tables
from formats.errors import FormatError
from formats.profiles import gravity_section
from formats.scans import image
from formats.source import ReadOptions, Source
from formats.tables import scintrex
from formats.timeseries import calibration, columns
from formats.timeseries.loggers import read_logger_files
from geodesy import Geodesy, GeodesyError
from geodesy.shifts.grids import identify_grid
from ingest.inspection.files import inspect
from portal.map import outlines
from portal.map.search import search
from tests.formats.test_damaged_files import OPENED_THROUGH
from tests.security.fuzzing import seeds
from themes.columns.options import InputOptions
from themes.items import Delivery
from themes.query.filters import FilterError, select
from themes.registry import all_themes

FILTERED_THEME = "petrophysics"


@dataclass(frozen=True)
class Target:
    write_seeds: Callable[[Path], None]
    parse: Callable[[Path, Path], object]  # given the folder, and the file that was damaged
    refusal: type[Exception] | tuple[()] = FormatError


def _tables(folder, path):
    source = Source.of(folder / OPENED_THROUGH.get(path.name, path.name))
    for table in read_tables(source, ReadOptions()):
        for batch in table.batches():
            assert all(len(cells) == len(batch) for cells in batch.cells.values())


def _inspect(folder, path):
    inspect([folder / OPENED_THROUGH.get(path.name, path.name)], InputOptions(epsg=25830))


def _native(native, folder, _path):
    try:
        sources = list(filter(native.recognises, gather([folder])))
    except FormatError as error:
        raise AssertionError("`recognises` may not refuse") from error
    for item in native.read(Delivery(sources, epsg=25830)).items:
        item.measurements.to_json()


def _grid(_folder, path):
    grids.read_grid(Source.of(path if path.suffix else path.with_suffix(".ers")))


def _archive(_folder, path):
    with tempfile.TemporaryDirectory() as work:
        unpack([Source(path, path.name)], Path(work))


def _time_series(_folder, path):
    for table in read_tables(Source.of(path), ReadOptions()):
        with suppress(FormatError):
            columns.read(table, columns.Layout(rate_hz=1))
        columns.read(table, columns.Layout())


def _filter(_folder, path):
    pairs = (each.partition("=")[::2] for each in path.read_text(errors="replace").split("&"))
    return select(all_themes()[FILTERED_THEME], pairs).count


def _scan(_folder, path):
    for page in image.read_pages(Source.of(path)):
        page.check()


def _system(_folder, path):
    if crs := crs_from_sidecar(Source.of(path), []):
        Geodesy().to_wgs84([1.0], [40.0], crs)


def _of_file(read):
    return lambda _folder, path: read(Source.of(path))


TARGETS = {
    "text tables": Target(seeds.text_tables, _tables),
    "binary tables": Target(seeds.binary_tables, _tables),
    "inspect": Target(seeds.text_tables, _inspect),
    "archives": Target(seeds.archives, _archive),
    "workbooks": Target(seeds.workbooks, _tables),
    "scans": Target(seeds.scans, _scan),
    "coordinate systems": Target(seeds.systems, _system, GeodesyError),
    "section": Target(seeds.section, _of_file(gravity_section.read)),
    "search": Target(seeds.searches, lambda _, p: search(p.read_text(errors="replace")), ()),
    "loggers": Target(seeds.loggers, _of_file(lambda source: read_logger_files([source]))),
    "time series": Target(seeds.time_series, _time_series),
    "calibration": Target(seeds.calibration, _of_file(calibration.read)),
    "gravimeters": Target(seeds.gravimeters, _of_file(scintrex.read_survey)),
    "shift grid": Target(seeds.shift_grid, lambda _, path: identify_grid(path), GeodesyError),
    "outlines": Target(seeds.outlines, lambda _, p: outlines.read(p.read_bytes()), ValueError),
    "filter": Target(seeds.filters, _filter, FilterError),
}
TARGETS |= {
    name: Target(partial(seeds.written, files=files), _inspect)
    for name, files in seeds.DIALECTS.items()
}
TARGETS |= {
    slug: Target(partial(seeds.demo, slug), partial(_native, theme.native))
    for slug, theme in all_themes().items()
    if theme.native
}
TARGETS |= {
    name: Target(partial(seeds.written, files=files), partial(_native, all_themes()[slug].native))
    for name, (slug, files) in seeds.INSTRUMENTS.items()
}
TARGETS |= {
    name: Target(partial(seeds.written, files=files), _grid) for name, files in seeds.GRIDS.items()
}
