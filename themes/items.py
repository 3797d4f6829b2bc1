"""What a theme with a format of its own makes of a delivery of files: one item a record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from formats.errors import Problem
from formats.measurements import Measurements
from formats.source import ReadOptions, Source
from formats.table import Table
from geodesy.stated import StatedCrs
from themes.columns.options import InputOptions, choices_for, table_name


@dataclass(frozen=True)
class Delivery:
    """The unpacked files that the theme recognised, and what the curator said about them."""

    sources: Sequence[Source]
    options: ReadOptions = field(default_factory=ReadOptions)
    columns: Mapping[str, str] = field(default_factory=dict)  # --map FIELD=COLUMN
    units: Mapping[str, str] = field(default_factory=dict)  # --unit FIELD=UNIT
    epsg: int | None = None  # ingest applies it; a reader needs it only for its own checks
    listed_names: Sequence[str] = ()  # of the rows in the delivery's tables of positions
    nulls: Sequence[float] = ()  # --null

    def of(self, source: Source) -> "Delivery":
        """With the columns and units that hold for this file."""
        columns, units = (choices_for(source.name, each) for each in (self.columns, self.units))
        return replace(self, columns=columns, units=units)

    def options_for(self, table: Table) -> InputOptions:
        """What the resolver of columns takes."""
        given = InputOptions(
            epsg=self.epsg,
            columns=dict(self.columns),
            units=dict(self.units),
            nulls=tuple(self.nulls),
            read=self.options,
        )
        return given.of_file(table_name(table.source.name, table.details))


@dataclass(frozen=True)
class Position:
    """One point, or the vertices of a line, easting or longitude first, as the file gives them."""

    x: Sequence[float]
    y: Sequence[float]
    crs: str | None = None  # as declared: "EPSG:n" or WKT
    in_degrees: bool = False  # so with no CRS it is taken as WGS 84, with a warning
    # What a file says that does not name its CRS in full. --epsg is checked against it.
    datum: str | None = None  # as a geographic CRS
    utm_zone: int | None = None
    readme: str = ""  # the delivery's, which counts after what the file says
    is_assumed: bool = False  # `crs` is only the format's default

    @classmethod
    def as_stated(
        cls, x: Sequence[float], y: Sequence[float], stated: StatedCrs, in_degrees: bool
    ) -> Self:
        crs = stated.geographic if in_degrees else stated.projected
        return cls(x, y, crs, in_degrees, stated.geographic, stated.zone)


@dataclass(frozen=True)
class Attachment:
    """A file that is kept with a record. `role` is the theme's word for it: "data", "scan"."""

    role: str
    source: Source


@dataclass
class Item:
    """One sounding, line or well.

    `values` holds stored fields by documented name. Ingest checks their ranges, and lets a table
    of positions, matched by `name` or by the file's name, give the position and further fields.
    """

    name: str
    format: str
    source: Source
    measurements: Measurements = field(default_factory=Measurements)
    values: dict[str, Any] = field(default_factory=dict)
    position: Position | None = None
    files: list[Attachment] = field(default_factory=list)
    line: int | None = None  # where it starts, in a file that holds several
    count: int | None = None  # for `inspect`, where it is not the principal table's length
    length_m: float | None = None  # of a line by its own readings, to check its position
    warnings: list[str] = field(default_factory=list)
    about_campaign: dict[str, str] = field(default_factory=dict)  # by the campaign's attribute
    kept_roles: frozenset[str] = frozenset()  # of the stored files that an edited record keeps

    def has_file(self, role: str) -> bool:
        return role in self.kept_roles or any(each.role == role for each in self.files)


@dataclass
class Reading:
    """A file that is no item's source or attachment, and has no problem, is listed as skipped."""

    items: list[Item] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # each cost a file, an item or a row
    # Companions that found no record. Ingest skips them, and `inspect` still describes them.
    strays: list[Item] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
