"""The declaration of a theme. Models, filters, tables, downloads and docs derive from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from geodesy import Region
from geodesy.territory import territory
from themes.columns.sample import Check, Values
from themes.common_fields import EPSG, NH50K, NH200K, SOURCE_ID
from themes.fields import Field, Label
from themes.in_section import InSection
from themes.interpretation import Interpretation
from themes.native import Native

WGS84_EPSG = 4326
GEOGRAPHIC_EPSGS = (WGS84_EPSG, 4258)
COMMON_FORMATS = ("csv", "xlsx", "shp.zip", "gpkg", "geojson", "parquet", "kml")
NATIVE_FORMATS = (*COMMON_FORMATS, "native.zip", "original.zip")
READINGS, MODELS = "readings", "models"


@dataclass(frozen=True)
class CrsRule:
    """The EPSG of a theme's table coordinates and of its Shapefiles, by region of Spain.

    In another territory, every theme in metres takes the region's CRS.
    """

    epsg: int
    by_region: Mapping[str, int] = field(default_factory=dict)
    shapefile_by_region: Mapping[str, int] = field(default_factory=dict)

    @property
    def is_geographic(self) -> bool:
        return self.epsg in GEOGRAPHIC_EPSGS

    @property
    def in_territory(self) -> "CrsRule":
        """The rule as this portal applies it."""
        if territory().is_spain:
            return self
        usual = self.documented_epsg("")
        own = {each.name: self.documented_epsg(each.name) for each in territory().regions}
        return CrsRule(usual, {name: epsg for name, epsg in own.items() if epsg != usual})

    def documented_epsg(self, region: str) -> int:
        if territory().is_spain:
            return self.by_region.get(region, self.epsg)
        return WGS84_EPSG if self.is_geographic else territory().epsg_of(region)

    def table_epsg(self, region: str, utm_epsg: int) -> int:
        if region == Region.WORLD:
            return WGS84_EPSG if self.is_geographic else utm_epsg
        return self.documented_epsg(region)

    def shapefile_epsg(self, region: str) -> int:
        return self.shapefile_by_region.get(region, WGS84_EPSG)


@dataclass(frozen=True)
class Symbol:
    """How the map draws a theme: in `colour`, or by the value of the field `colour_by`."""

    shape: Literal["circle", "square", "triangle", "diamond", "cross", "star", "line"]
    colour: str
    colour_by: str = ""
    class_breaks: tuple[float, ...] = ()
    # Lines are dashed where this field has this value; the label is for the legend.
    dashed_where: tuple[str, Any, Label] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Theme:
    slug: str
    title: Label
    rank: int  # its place in lists
    model: Any
    limit: int | None
    crs: CrsRule
    symbol: Symbol
    table: tuple[Field, ...]  # the result table's columns, in the documented order
    shapefile: tuple[Field, ...]
    formats: tuple[str, ...] = COMMON_FORMATS
    inputs: tuple[Field, ...] = ()  # read at ingest only, for `derive`
    derive: Callable[[Values], None] | None = None  # fills in what follows from other fields
    check: Check | None = None  # whether a table's first rows make physical sense
    record_name: Field | None = None  # set where a table's records have names of their own
    line_name: Field | None = None  # set where the points are taken along named lines
    grid_name: Field | None = None  # set where the records are the nodes of named grids
    grid_values: tuple[Field, ...] = ()  # those gridded on demand, in order of preference
    native: Native | None = None  # set where each record has measurements and files of its own
    interpretation: Interpretation | None = None  # set where records can have models
    details: tuple[Field, ...] = ()  # stored and served, but in neither documented list
    # Set where points can be read off a map: the value so read, then what else they hold. A
    # dataset that has the value is marked, and its tables get these after the documented columns.
    digitised: tuple[Field, ...] = ()
    in_section: InSection | None = None  # set where it adds something to a section

    @property
    def is_line(self) -> bool:
        return bool(self.model._meta.get_field("geom").geom_type == "LINESTRING")

    @property
    def geometry_type(self) -> str:
        return "LineString" if self.is_line else "Point"

    @property
    def name_field(self) -> Field | None:
        """What a record is known by from one version to the next."""
        return self.native.name if self.native else self.record_name or self.grid_name

    @property
    def tables(self) -> list[str]:
        """The tidy tables that it has besides that of its records."""
        has = {READINGS: self.native and self.native.readings, MODELS: self.interpretation}
        return [name for name, declared in has.items() if declared]

    @cached_property
    def fields(self) -> dict[str, Field]:
        """Everything a record holds, by name, the table's columns first."""
        own = (*self.table, *self.shapefile, *self.details, *self.digitised)
        every = (*own, NH50K, NH200K, SOURCE_ID, EPSG)
        return {each.name: each for each in every}

    @property
    def stored_fields(self) -> list[Field]:
        return [each for each in self.fields.values() if not each.lookup]

    @property
    def measured_fields(self) -> list[Field]:
        return [each for each in self.fields.values() if each.measured]
