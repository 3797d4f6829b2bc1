"""The selectors of columns, units and CRS: one set for the tables that share their headings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from formats.text.headings import heading_key
from formats.units import units_like
from ingest.checking.position_table import listed_fields
from ingest.checking.tables import wanted_by
from ingest.report import Report
from themes.columns.findings import FileReport
from themes.columns.options import InputOptions, file_key, table_name
from themes.fields import Field
from themes.registry import all_themes
from themes.theme import Theme

MOST_GROUPS = 8  # each is up to 100 form fields, of which Django takes 1,000


@dataclass
class Selector:
    name: str
    label: str
    units: list[str]
    is_main: bool
    headings: list[str] = field(default_factory=list)
    found: str = ""
    chosen: str | None = None
    unit: str | None = None


@dataclass
class Group:
    """Its form fields end in `suffix`. Without one, their choices hold for every file."""

    first: FileReport
    is_unread: bool
    tables: list[str] = field(default_factory=list)
    suffix: str = ""
    selectors: list[Selector] = field(default_factory=list)
    epsg: int | None = None
    is_left_out: bool = False

    @property
    def parts(self) -> tuple[list[Selector], list[Selector]]:
        """Those that are shown at once, and those that unfold."""
        shown = [
            s for s in self.selectors if s.is_main or s.found or s.unit or s.chosen is not None
        ]
        return shown, [each for each in self.selectors if each not in shown]

    def scoped(self, choices: dict[str, str], tables: Iterable[str]) -> dict[str, str]:
        return {f"{file_key(t)}:{name}": text for t in tables for name, text in choices.items()}


def same_heading(one: str, other: str) -> bool:
    return one == other or (bool(heading_key(one)) and heading_key(one) == heading_key(other))


def name_of(table: FileReport) -> str:
    return table_name(table.name, table.details)


def groups_of(report: Report, options: InputOptions, left_out: Sequence[str] = ()) -> list[Group]:
    """Tables that were not read come first."""
    theme = all_themes().get(report.theme)
    if theme is None:
        return []
    alike: dict[tuple[Any, ...], Group] = {}
    for table in (each for each in (*report.unread, *report.files) if each.headings):
        is_unread = table in report.unread
        group = alike.setdefault((is_unread, *table.headings), Group(table, is_unread))
        group.tables.append(name_of(table))
    groups = list(alike.values())[:MOST_GROUPS]
    for number, group in enumerate(groups, 1):
        group.suffix = f"-{number}" if theme.native or len(alike) > 1 else ""
        group.is_left_out = set(group.tables) <= set(left_out)
        group.selectors = _selectors(theme, group.first)
        _show_choices(group, options)
    return groups


def other_choices(groups: Sequence[Group], options: InputOptions) -> dict[str, list[str]]:
    """As lines of text: what the options say beyond that which the selectors show."""
    columns, units, codes = dict(options.columns), dict(options.units), dict(options.file_epsg)
    for group in groups:
        for each in group.selectors:
            for given, shown in ((columns, each.chosen), (units, each.unit)):
                general = [] if group.suffix else [each.name]
                for key in (*general, *group.scoped({each.name: ""}, group.tables)):
                    if shown is not None and key in given and same_heading(given[key], shown):
                        del given[key]
        for table in map(file_key, group.tables) if group.epsg else ():
            codes.pop(table, None)
    named: dict[str, dict[str, Any]] = {"map": columns, "unit": units, "file_epsg": codes}
    return {name: [f"{k}={v}" for k, v in given.items()] for name, given in named.items()}


def _selectors(theme: Theme, table: FileReport) -> list[Selector]:
    def of(each: Field, is_main: bool) -> Selector:
        return Selector(each.name, str(each.label), units_like(each.unit), is_main)

    lengths = units_like("m")
    found = [
        Selector("X", _("Easting or longitude"), lengths, True),
        Selector("Y", _("Northing or latitude"), lengths, True),
    ]
    if theme.is_line:
        found += [Selector(each, _("Far end of the line"), [], True) for each in ("X2", "Y2")]
    if theme.native:
        name, file, *others = listed_fields(theme)
        found += [of(each, True) for each in (name, file, *theme.native.table_fields)]
        found += [of(each, False) for each in others if not each.lookup]
    else:
        fields = [each for each in wanted_by(theme).fields if not each.lookup]
        found += [of(each, each.measured or each in theme.inputs) for each in fields]
    found += [
        Selector("HUSO", _("UTM zone of each row"), [], False),
        Selector("EPSG", _("CRS of each row"), [], False),
    ]
    for each in found:
        has_geometry = each.name in ("X", "Y") and table.format != "csv"
        each.headings = [
            *(" ".join(h.splitlines()) for h in table.headings),
            *["geometry"] * has_geometry,
        ]
        each.found = table.columns.get(each.name, "")
    return found


def _show_choices(group: Group, options: InputOptions) -> None:
    """A selector shows a choice only if it holds for every table of the group."""
    own = [options.of_file(each) for each in group.tables]

    def common(values: Iterable[Any]) -> Any:
        first, *rest = values
        return first if all(each == first for each in rest) else None

    for each in group.selectors:
        column = common(one.columns.get(each.name) for one in own)
        if column is not None:
            offered = ("", *each.headings)
            alike = (heading for heading in offered if same_heading(heading, column))
            each.chosen = column if column in offered else next(alike, None)
        each.unit = common(one.units.get(each.name) for one in own)
        if each.unit and each.unit not in each.units:
            each.units = [*each.units, each.unit]
    if group.suffix:
        group.epsg = common(options.file_epsg.get(file_key(each)) for each in group.tables)
