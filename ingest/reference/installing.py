"""Installing the ED50 grid, the index of map sheets, elevation models and backdrops."""

import re
import tempfile
import urllib.request
from collections.abc import Iterator
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path

import pyarrow as pa
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import geodesy
from formats import grids
from formats.containers.unpacking import gather, unpack
from formats.detect import read_tables, seems_to_be
from formats.errors import FormatError, Problem
from formats.grids import geotiff
from formats.source import ReadOptions, Source
from formats.table import Table
from formats.text.headings import heading_key
from formats.text.numbers import as_text
from formats.vector import shapefile
from formats.vector.dbase import Attributes
from geodesy.territory import territory
from ingest.reference.backdrops import add_backdrop
from ingest.reference.elevation import add_dem
from ingest.storing.recompute import recompute
from themes.models import Dataset, Sheet, ShiftGrid, StoredFile
from themes.models.files import sha256_of
from themes.references.installed import installed_geodesy

FETCH_TIMEOUT_S = 30
LARGEST_GRID_BYTES = 4_000_000
LABEL_HEADINGS = ("MTN50_CLAS", "sheet", "hoja")
NAME_HEADINGS = ("NOMBRE_50", "name", "nombre")
NOT_A_NAME = re.compile(r"\(?con la \d+\w*\)?", re.IGNORECASE)  # IGN's note on merged sheets


def add(
    paths: list[str], epsg: int | None = None, credit: str = "", as_backdrop: bool = False
) -> Iterator[str]:
    """Install the grids, indexes, DEMs and backdrops among these files, saying what was done.

    `epsg` is that of the DEMs and backdrops, and `credit` that of the backdrops. A picture in greys
    could hold heights, so it needs `as_backdrop`.
    """
    installed = False
    refusals: list[Problem] = []  # companions, such as a .prj, are among them
    failures: list[Problem] = []
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        for source in unpack(gather(paths), Path(folder)):
            if done := _add_grid(source) or _add_index(source):
                installed = True
                yield done
            elif (is_backdrop := _is_backdrop(source, as_backdrop)) or _may_be_dem(source):
                try:
                    if is_backdrop:
                        yield add_backdrop(source, epsg, credit)
                    elif credit:
                        message = _("It seems to be a DEM, and --credit is for backdrops.")
                        raise source.error(message, _("If it is a picture, give --backdrop."))
                    else:
                        yield add_dem(source, Path(folder), epsg)
                    installed = True
                except FormatError as error:
                    failures += error.problems
            else:
                message = _(
                    "It is neither IGN's whole ED50 grid, nor its index of sheets, nor a DEM, "
                    "nor a GeoTIFF picture."
                )
                remedy = _("It seems to be {kind}.").format(kind=seems_to_be(source))
                refusals.append(Problem(message, remedy, source.name))
    if not installed:
        raise FormatError(*(failures or refusals))
    installed_geodesy()  # fills this machine's cache, which `inspect` reads
    for dataset in Dataset.objects.filter(lacks_grid=True) if ShiftGrid.objects.exists() else ():
        recompute(dataset)
        yield _("Recomputed dataset {dataset}.").format(dataset=dataset.pk)
    if failures:
        raise FormatError(*failures)


def fetch(url: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        path = Path(folder) / "grid.tif"
        try:
            with urllib.request.urlopen(url, timeout=FETCH_TIMEOUT_S) as response:
                path.write_bytes(response.read(LARGEST_GRID_BYTES))
        except (OSError, HTTPException, ValueError) as error:
            message = _("The grid could not be downloaded: {reason}.").format(reason=error)
            remedy = _("Download it elsewhere, and give it to `sigeof reference add`.")
            raise FormatError(Problem(message, remedy, url)) from None
        if sha256_of(path) != geodesy.GRID_SHA256:
            raise FormatError(Problem(_("The download does not match its checksum."), file=url))
        yield from add([str(path)])


def _is_backdrop(source: Source, is_told: bool) -> bool:
    if is_told:
        return grids.recognises(source)
    with suppress(FormatError):  # reading it as a DEM gives the reason
        if geotiff.recognises(source):
            with geotiff.opened(source) as dataset:
                return geotiff.is_coloured(dataset)
    return False


def _may_be_dem(source: Source) -> bool:
    """A grid of shifts has several bands."""
    return grids.recognises(source) and sum(len(e.columns) for e in _grid_tables(source)) <= 1


def _grid_tables(source: Source) -> list[Table]:
    try:
        return grids.read(source, ReadOptions())
    except FormatError:  # reading it as a DEM gives the reason
        return []


def _add_grid(source: Source) -> str | None:
    try:
        name = geodesy.identify_grid(source.path)
    except geodesy.GeodesyError:
        return None
    ShiftGrid.objects.update_or_create(name=name, defaults={"file": StoredFile.keep(source.path)})
    return _("Installed the grid {name}.").format(name=name)


def _add_index(source: Source) -> str | None:
    if not territory().is_spain:  # its index is in the site's file
        return None
    try:
        names = dict(_sheet_names(_index_cells(source)))
    except FormatError:
        return None
    if not names:
        return None
    with transaction.atomic():
        sheets = [Sheet(label=label, name=name) for label, name in names.items()]
        Sheet.objects.bulk_create(
            sheets, update_conflicts=True, unique_fields=["label"], update_fields=["name"]
        )
        Dataset.objects.update(updated_at=timezone.now())  # cached answers hold the old names
    return _("Installed the names of {count} sheets.").format(count=len(names))


def _index_cells(source: Source) -> dict[str, pa.Array]:
    """The columns of a small table. The sheets' outlines are not needed: a rule gives them."""
    if shapefile.recognises(source) and (dbf := source.companion(".dbf")):
        attributes = Attributes(dbf, None)
        arrays, _kept = attributes.rows(0, attributes.count)
        return dict(zip(attributes.names, arrays, strict=True))
    batch = next(read_tables(source, ReadOptions())[0].batches(), None)
    return batch.cells if batch else {}


def _sheet_names(cells: dict[str, pa.Array]) -> Iterator[tuple[str, str]]:
    by_key = {heading_key(name): as_text(each).to_pylist() for name, each in cells.items()}
    nothing: list[str | None] = []
    labels, names = (
        next((by_key[key] for key in map(heading_key, headings) if key in by_key), nothing)
        for headings in (LABEL_HEADINGS, NAME_HEADINGS)
    )
    for label, name in zip(labels, names, strict=False):
        if label and (name := (name or "").strip()) and not NOT_A_NAME.fullmatch(name):
            with suppress(geodesy.GeodesyError):
                yield geodesy.normalise_label(label), name
