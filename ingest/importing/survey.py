"""A first look at each file: its theme, its campaigns, and the files that belong to it."""

from dataclasses import dataclass, field, replace

import pyarrow.compute as pc
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.grids import geotiff
from formats.signatures import known_kind
from formats.source import Source
from formats.table import Table
from formats.text.headings import heading_key
from formats.unread import unread_format
from ingest.checking.recognition import recognise
from ingest.checking.tables import DATA_SUFFIX
from ingest.importing.account import HEADINGS
from ingest.importing.faults import explained, said
from ingest.options import IngestOptions
from themes.columns.findings import Findings
from themes.columns.opening import open_tables
from themes.columns.positions.placement import Placer
from themes.columns.readme import is_readme
from themes.columns.rows import RowReader, Wanted
from themes.common_fields import EPSG, ID, IDTR
from themes.registry import all_themes
from themes.theme import Theme
from themes.wording import manifest

PROSE_SUFFIXES = (".md", ".rst", ".htm", ".html", ".tex", ".log")
FEATURE_ID = "fid"  # a GeoPackage's own column
PICTURE_SUFFIXES = (".tif", ".tiff")


@dataclass
class Finding:
    theme: str = ""  # of which it holds records
    doubt: str = ""  # why it has no theme, though it seems to be data
    candidates: list[str] = field(default_factory=list)  # the themes in doubt
    takers: list[str] = field(default_factory=list)  # the native themes that would read it
    is_table: bool = False
    is_account: bool = False
    lists: str = ""  # the native theme of which it is the result table
    companions: list[str] = field(default_factory=list)
    campaigns: list[int] = field(default_factory=list)
    states_crs: bool = False
    is_anywhere: bool = False  # a download whose rows each say their CRS
    grid_name: str = ""
    richness: int = 0  # of two copies of a record, that with more columns is kept


def look_at(source: Source, options: IngestOptions, placer: Placer) -> Finding:
    found = Finding()
    with explained(source.name) as crash:
        _look(source, options, placer, found)
    return Finding(doubt=crash.text) if crash.text else found


def _look(source: Source, options: IngestOptions, placer: Placer, found: Finding) -> None:
    if is_readme(source) or source.suffix in PROSE_SUFFIXES:
        return
    natives = [each for each in all_themes().values() if each.native]
    takers = [each for each in natives if each.native and each.native.recognises(source)]
    takers = [] if unread_format(source) else takers
    found.takers = [each.slug for each in takers]
    claiming = [e for e in takers if e.native and (not e.native.claims or e.native.claims(source))]
    if len(claiming) == 1 and known_kind(source) and not DATA_SUFFIX.fullmatch(source.suffix):
        found.theme = claiming[0].slug
        return
    tables = open_tables([source], options.read).tables
    tables = [each for each in tables if len(each.columns) > 1 or each.has_points]
    if tables:
        found.is_table = True
        _describe(tables, options, placer, found)
    if found.is_account or (source.name in found.companions and tables[0].source != source):
        return
    if layout := next(filter(None, map(_layout_of, tables)), None):
        found.lists, found.theme = (layout.slug, "") if layout.native else ("", layout.slug)
        found.is_anywhere = tables[0].columns[-1].name == EPSG.name
        return
    if found.grid_name:
        found.theme = next(slug for slug, each in all_themes().items() if each.grid_name)
        return
    try:
        recognised = recognise([source], options, placer=placer)
    except FormatError as error:
        is_data = DATA_SUFFIX.fullmatch(source.suffix) and source.suffix not in PICTURE_SUFFIXES
        has_suffix = any(e.native and source.suffix in e.native.suffixes for e in natives)
        is_broken = has_suffix and not takers
        found.doubt = said(error.problems) if is_data or is_broken or unread_format(source) else ""
        return
    theme, doubt = recognised.theme, recognised.doubt
    if theme and (theme in claiming or not theme.native):
        found.candidates = [each.slug for each in (theme, *recognised.rivals)]
        found.theme, found.doubt = ("", said([doubt])) if doubt else (theme.slug, "")
    elif tables and (DATA_SUFFIX.fullmatch(source.suffix) or _has_place(recognised.reader)):
        found.doubt = _("It is a table, but its headings name the measurements of no theme.")


def _has_place(reader: RowReader | None) -> bool:
    return bool(reader and reader.position)


def _layout_of(table: Table) -> Theme | None:
    """The theme whose documented columns it has, and no others."""
    optional = {*map(heading_key, (ID.name, EPSG.name, FEATURE_ID))}
    headings = {heading_key(each.name) for each in table.columns} - optional
    fitting = {
        theme
        for theme in all_themes().values()
        for columns, width in ((theme.table, None), (theme.shapefile, None), (theme.shapefile, 10))
        if headings == {heading_key(each.name[:width]) for each in columns} - optional
    }
    return fitting.pop() if len(fitting) == 1 else None


def _describe(tables: list[Table], options: IngestOptions, placer: Placer, found: Finding) -> None:
    first, campaigns = tables[0], set[int]()
    found.is_account = tuple(each.name for each in first.columns) == HEADINGS
    found.richness = 2 * sum(each.name != FEATURE_ID for each in first.columns) + (
        not first.has_points
    )
    companions = (each.name for table in tables for each in table.companions)
    found.companions = sorted(set(companions) - {first.source.name})
    own = {name: column for name, column in options.columns.items() if name == IDTR.name}
    options = replace(options, columns=own, units={}, at=(), epsg=None)
    for table in tables:
        try:
            position = RowReader(table, Wanted(fields=()), options, placer).position
            named = position and (position.epsg_column or position.datum_column)
            found.states_crs |= bool(table.crs or named or (position and position.stated.projected))
            reader = RowReader(table, Wanted(fields=[IDTR], position="ignored"), options, placer)
            for rows in reader.read(Findings()) if reader.mapping.matches else ():
                campaigns.update(pc.unique(rows.values[IDTR.name].drop_null()).to_pylist())
        except FormatError:  # checking will name the fault
            continue
    if first.lattice and geotiff.recognises(first.source):
        import rasterio

        with rasterio.open(first.source.path, driver="GTiff") as raster:
            tags = raster.tags()
        if tags.get(manifest.CAMPAIGN_TAG, "").isdecimal():
            campaigns.add(int(tags[manifest.CAMPAIGN_TAG]))
            found.grid_name = tags.get(manifest.GRID_TAG, "")
    found.campaigns = sorted(campaigns)
