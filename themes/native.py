"""The part of a theme's declaration that reads, writes and plots its own format."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from django.utils.translation import gettext

from formats.measurements import Measurements, Series
from formats.source import Source
from geophysics.arrays import Floats
from themes.fields import Field
from themes.items import Delivery, Item, Reading

if TYPE_CHECKING:
    from pathlib import Path

    from formats.logs.las import Log
    from themes.models import StoredFile
    from themes.query.selection import Selection
    from themes.records.stored import StoredRecord


@dataclass(frozen=True)
class NativeFile:
    """One member of `native.zip`. Equal members of several records are written once."""

    name: str
    content: "bytes | Path | StoredFile"
    note: str = ""  # for the README, such as why this is the stored file


def as_delivered(role: str) -> Callable[["StoredRecord"], list[NativeFile]]:
    return lambda record: [NativeFile(each.name, each.file) for each in record.files_of(role)]


@dataclass(frozen=True)
class Plot:
    """`static/js/plots/<kind>.js` draws `spec`."""

    kind: str
    title: str
    spec: dict[str, Any]


@dataclass(frozen=True)
class Resource:
    """What a record serves beside its JSON: traces, the tiles of a scan."""

    content: bytes
    media_type: str


def tables_named(*names: str) -> Callable[[Measurements], dict[str, list[Series]]]:
    """For `Native.readings`, where the readings are stored as they are drawn."""
    return lambda data: {name: data.tables[name] for name in names if name in data.tables}


@dataclass(frozen=True, kw_only=True)
class Native:
    name: Field  # the field that holds each item's name
    # What a record's page calls its tables and the roles of its files, marked for translation.
    titles: Mapping[str, str] = field(default_factory=dict)
    file_stem: Field | None = None  # the field that names its documented files, if another
    suffixes: tuple[str, ...] = ()  # a file with one of these must be of the theme
    # What --map may name in the theme's own tables, and in no table of positions.
    table_fields: tuple[Field, ...] = ()
    recognises: Callable[[Source], bool]  # by content; never raises
    read: Callable[[Delivery], Reading]  # needs no database
    # The documented files of a record. The folder is for large ones, and is cleared afterwards.
    write: Callable[["StoredRecord", "Path"], Iterable[NativeFile]]
    plots: Callable[["StoredRecord"], list[Plot]]
    # The sets of readings that the plots draw, by name, for tables of readings.
    readings: Callable[[Measurements], dict[str, list[Series]]] | None = None
    # Warnings about an item that need its longitudes and latitudes.
    check_placed: Callable[[Item, Floats, Floats], Iterable[str]] | None = None
    # Set where the readings are logs: each by the name of its set of readings.
    logs: Callable[[Measurements], Mapping[str, "Log"]] | None = None
    # A record's files for other programs, by the suffix of the download that holds them.
    # Each is given sentences on the record's origin, for its comments.
    exports: Mapping[str, Callable[["StoredRecord", Sequence[str]], Iterable[NativeFile]]] = field(
        default_factory=dict
    )
    # Plots of all a campaign's records, for its page.
    overview: Callable[["Selection"], list[Plot]] | None = None
    # What a tool gets of a record, by file name, where the documented files leave out too much.
    for_tools: Callable[["StoredRecord"], Mapping[str, bytes]] | None = None
    # Whether a file alone is plainly of this theme, where `recognises` also takes scans and such.
    claims: Callable[[Source], bool] | None = None
    # For `inspect`: the keywords of an Inspection, if the files are raw data for a tool to reduce.
    describe_raw: Callable[[Sequence[Source]], dict[str, Any] | None] | None = None
    # Gives out codes that must be unique. It runs under the theme's lock, and gets the items, the
    # campaign's IDTR, the theme's other records and those of the version that is replaced.
    assign: Callable[[Sequence[Item], int, QuerySet[Any], QuerySet[Any]], None] | None = None
    # Served at records/{id}/{name}/, with the query's parameters. A ValueError is a 400.
    resources: Mapping[str, Callable[["StoredRecord", Mapping[str, str]], Resource]] = field(
        default_factory=dict
    )
    # Served at records/{id}/linked/{name}/: the files to which the table's link columns lead.
    linked: Mapping[str, Callable[["StoredRecord"], Sequence[NativeFile]]] = field(
        default_factory=dict
    )

    def title_of(self, key: str) -> str:
        """`model_a` is the model a. A table that a delivered file names keeps that name."""
        kind, _mark, letter = key.partition("_")
        if kind not in self.titles or len(letter.partition("_")[0]) > 1:
            return key
        return f"{gettext(self.titles[kind])} {letter}".strip()
