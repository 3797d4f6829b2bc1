"""Checking the files of a theme that has a format of its own."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from formats.detect import read_tables, seems_to_be
from formats.errors import FormatError, Problem
from formats.nulls import is_usual_null, null_warning
from formats.source import Source
from formats.table import Table
from formats.unread import unread_format
from ingest.checking.amended_items import Amended
from ingest.checking.checked import Checked, PlacedItem
from ingest.checking.item_position import place_item, without_dummies
from ingest.checking.position_table import Entry, Listing
from ingest.checking.tables import Progress, note_unread
from ingest.options import IngestOptions
from ingest.report_text import some
from themes.columns.faults import shown
from themes.columns.findings import FileReport
from themes.columns.headings import find_column
from themes.columns.options import InputOptions, names_file
from themes.columns.readme import Readmes
from themes.columns.values import MAX_EXACT_INTEGER, range_message
from themes.common_fields import IDTR
from themes.fields import Kind
from themes.items import Attachment, Delivery, Item, Reading
from themes.shared import further_columns
from themes.theme import Theme


def read_items(
    theme: Theme,
    sources: Sequence[Source],
    options: InputOptions,
    names: Sequence[str] = (),
    readmes: Readmes | None = None,
) -> Reading:
    assert theme.native
    further = further_columns.among(sources)
    tables = set(further.values())
    sources = [each for each in sources if each not in tables]
    delivery = Delivery(
        sources, options.read, options.columns, options.units, options.epsg, names, options.nulls
    )
    try:
        reading = theme.native.read(delivery)
    except FormatError as error:
        return Reading(problems=list(error.problems))
    for item in reading.items:
        item.files += [Attachment("other", further[item.source])] if item.source in further else []
        if readmes:
            readmes.inform_item(item)
        _clear_nulls(theme, item, options.nulls)
    return reading


def _clear_nulls(theme: Theme, item: Item, told: Sequence[float]) -> None:
    """A positive stand-in counts only outside the field's range: ground may lie at 999 m."""
    for field in theme.stored_fields:
        value = item.values.get(field.name)
        if field.kind is not Kind.NUMBER or value is None:
            continue
        is_possible = 0 < value <= (field.valid[1] if field.valid else MAX_EXACT_INTEGER)
        if value in told or (is_usual_null(value) and not is_possible):
            item.values[field.name] = None
            item.warnings.append(null_warning(value, field.name))


def check_items(
    checked: Checked,
    sources: Sequence[Source],
    named: Collection[Path],
    options: IngestOptions,
    progress: Progress,
) -> None:
    """`named` are the files that the curator chose one by one."""
    theme, report, listing = checked.theme, checked.report, Listing()
    assert theme.native
    own, others, readmes = [], [], Readmes(sources)
    further = set(further_columns.among(sources).values())
    for index, source in enumerate(sources):
        progress(index / len(sources) / 2, source.name)
        if source in further or (theme.native.recognises(source) and not unread_format(source)):
            own.append(source)
            continue
        tables = [*map(readmes.inform_table, _tables_in(source, options))]
        if any(_is_told_to_be_own(theme, each, options) for each in tables):
            own.append(source)
            continue
        unlisted = [each for each in tables if not listing.add_table(each, checked, options)]
        for table in unlisted:
            note_unread(report, table)
        if len(unlisted) == len(tables):
            others.append(source)
    for_files = replace(options, epsg=None) if listing.takes_epsg else options
    reading = read_items(theme, own, for_files, [each.name for each in listing.entries], readmes)
    reading.items = checked.prepare(reading.items)
    for problem in reading.problems:
        report.leave_out(problem)
    for text in reading.warnings:
        report.warn(text)
    in_file = Counter(item.source for item in reading.items)
    entries = [listing.entry_for(item, in_file[item.source] == 1) for item in reading.items]
    entries = _amend(checked, reading, entries, listing, sources, options)
    placed_by_at = [
        item.name
        for item, entry in zip(reading.items, entries, strict=True)
        if options.at and not (without_dummies(item.position) or (entry and entry.position))
    ]
    for index, (item, entry) in enumerate(zip(reading.items, entries, strict=True)):
        progress(0.5 + index / len(reading.items) / 2, item.source.name)
        has_own_epsg = any(names_file(each, item.source.name) for each in options.file_epsg)
        is_for_others = checked.keeps_declared or listing.takes_epsg or bool(placed_by_at)
        keep_declared = is_for_others and not has_own_epsg
        _check(checked, item, entry, options.of_file(item.source.name), keep_declared)
        several = in_file[item.source] > 1
        for text in item.warnings:
            report.warn(text, f"{item.source.name}, {item.name}" if several else item.source.name)
    if len(placed_by_at) > 1:
        text = _("--at puts all of these at one place: {names}. A table can give each its own.")
        report.warn(text.format(names=some(placed_by_at)))
    if unused := [each.name for each in listing.entries if not each.is_used]:
        report.warn(
            _("The table lists names that no file has: {names}.").format(names=some(unused))
        )
    _describe_files(checked, reading, own, others, named)
    _describe_own_tables(checked, own, options)
    checked.require_records()


def _amend(
    checked: Checked,
    reading: Reading,
    entries: Sequence[Entry | None],
    listing: Listing,
    sources: Sequence[Source],
    options: IngestOptions,
) -> list[Entry | None]:
    """In an amendment, check the rows that edit stored records, and complete the entries."""
    if not checked.amended:
        return list(entries)
    amended = Amended(checked, checked.amended, options)
    pairs = [
        each
        for each in zip(reading.items, entries, strict=True)
        if not amended.is_only_a_row(*each)
    ]
    reading.items = [item for item, _entry in pairs]
    for _item, entry in pairs:
        if entry:
            entry.is_used = True
    for edit in amended.edits([each for each in listing.entries if not each.is_used], sources):
        if placed := _check(checked, edit.item, edit.entry, replace(options, at=()), False):
            placed.kept_id = edit.kept_id
    return [amended.completed(*each) for each in pairs]


def _tables_in(source: Source, options: InputOptions) -> list[Table]:
    try:
        return [each for each in read_tables(source, options.read) if not each.lattice]
    except FormatError:
        return []


def _is_told_to_be_own(theme: Theme, table: Table, options: InputOptions) -> bool:
    assert theme.native
    told = options.of_file(table.source.name).columns
    wanted = (told.get(each.name) for each in theme.native.table_fields)
    return any(find_column(table.columns, each) for each in wanted if each)


def _describe_own_tables(checked: Checked, own: Sequence[Source], options: InputOptions) -> None:
    """Their headings, from which a curator chooses on the desk."""
    native, files = checked.theme.native, checked.report.files
    assert native
    by_name = {each.name: each for each in files}
    for source in own if native.table_fields else ():
        if source.suffix not in native.suffixes and (tables := _tables_in(source, options)):
            if source.name not in by_name:
                files.append(FileReport(source.name, tables[0].format))
            about = by_name.get(source.name, files[-1])
            about.headings = [*dict.fromkeys(each.name for one in tables for each in one.columns)]


def _check(
    checked: Checked, item: Item, entry: Entry | None, options: IngestOptions, keep_declared: bool
) -> PlacedItem | None:
    theme = checked.theme
    assert theme.native
    if entry:
        entry.is_used = True
        item.values |= entry.values
    item.values.setdefault(theme.native.name.name, item.name)
    problems = list(_clean_values(theme, item))
    try:
        listed = entry.position if entry else None
        placed = place_item(item, listed, checked.placer, options, theme.is_line, keep_declared)
    except FormatError as error:
        problems += error.problems
    if problems:
        checked.report.leave_out(*problems)
        return None
    checked.items.append(placed)
    checked.report.count += 1
    placement = placed.placement
    if theme.native.check_placed:
        item.warnings += theme.native.check_placed(item, placement.lon, placement.lat)
    checked.footprint.add(placement.lon, placement.lat, placement.route, theme.is_line)
    attributes = {each.name: each.campaign_attribute for each in theme.stored_fields}
    for name, attribute in (attributes | {IDTR.name: "idtr"}).items():
        if attribute and item.values.get(name) is not None:
            checked.about_campaign.setdefault(attribute, set()).add(item.values[name])
    for attribute, value in item.about_campaign.items():
        checked.about_campaign.setdefault(attribute, set()).add(value)
    return placed


def _clean_values(theme: Theme, item: Item) -> Iterator[Problem]:
    for field in theme.stored_fields:
        value: Any = item.values.get(field.name)
        message = ""
        if value is not None and not field.is_numeric:
            value = item.values[field.name] = str(value).replace("\0", " ").strip() or None
        if value is None or (isinstance(value, float) and math.isnan(value)):
            item.values[field.name] = None
        elif field.kind is Kind.DATE and not re.fullmatch(r"\d{4}(-\d\d){0,2}", value):
            message = _("This is not a date.")
        elif field.is_numeric and field.valid and not field.valid[0] <= value <= field.valid[1]:
            message = range_message(field)
        elif field.is_numeric and abs(value) > MAX_EXACT_INTEGER:
            message = _("The number is too large.")
        if message:
            remedy = _("Correct the value.")
            yield Problem(message, remedy, item.source.name, item.line, field.name, shown(value))


def _describe_files(
    checked: Checked,
    reading: Reading,
    own: Sequence[Source],
    others: Sequence[Source],
    named: Collection[Path],
) -> None:
    theme, report = checked.theme, checked.report
    assert theme.native
    counts = Counter(each.item.source.name for each in checked.items)
    formats = {item.source.name: item.format for item in reading.items}
    known = {each.name for each in report.files}
    report.files += [
        FileReport(n, kind, counts[n]) for n, kind in formats.items() if n not in known
    ]
    attached = [each.source for item in reading.items for each in item.files]
    checked.companions += attached
    used = {*formats, *(each.name for each in checked.companions)}
    used |= {each.file for each in reading.problems}
    for source in own:
        if source.name not in used:
            report.skipped_files[source.name] = _("It belongs to no record.")
    for source in others:
        if source.name in used:
            continue
        message = _("It seems to be {kind}, which the theme {theme} does not read.")
        message = message.format(kind=seems_to_be(source), theme=theme.slug)
        remedy = _("Check the file and the theme.")
        if any(each.name == source.name for each in report.unread):
            message = _("Its headings are not known.")
            remedy = _(
                "If it lists positions, give --map {name}=COLUMN --map X=COLUMN --map Y=COLUMN."
            )
            remedy = remedy.format(name=theme.native.name.name)
        if unread := unread_format(source):
            message, remedy = f"{message} {unread.remedy}", ""
        is_meant = source.path in named and not (reading.items and source.suffix == ".txt")
        if is_meant or source.suffix in theme.native.suffixes or not (own or reading.items):
            report.leave_out(Problem(message, remedy, source.name))
        else:
            report.skipped_files[source.name] = message
