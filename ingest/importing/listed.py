"""Giving the records of one of the portal's own downloads what their files cannot hold."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from formats.source import Source
from formats.text.headings import name_key
from themes.common_fields import SOURCE_ID
from themes.items import Item, Position
from themes.models.files import sha256_of
from themes.theme import Theme
from themes.wording import manifest

Record = dict[str, Any]


def completed(
    theme: Theme, items: list[Item], records: Sequence[Record], sources: Mapping[str, Source]
) -> list[Item]:
    """Only the listed records: a source file comes whole, with those that were not selected."""
    assert theme.native
    name_field = theme.native.name.name
    by_file: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        for name in record["files"]:
            by_file[name].append(record)
    mark_of = cache(lambda name: manifest.mark(sha256_of(sources[name].path)))
    taken, left = set(), []
    kept = []
    for item in items:
        # A record may have no file but a row in a table.
        own = by_file.get(item.source.name) or records
        free = [each for each in own if each["id"] not in taken]
        names = (name_key(str(each["values"].get(name_field))) for each in free)
        named = [e for e, name in zip(free, names, strict=True) if name == name_key(item.name)]
        is_alone = len(own) == 1 and sum(e.source == item.source for e in items) == 1
        if not (record := next(iter(named or free * is_alone), {})):
            left.append((item, own))
            continue
        taken.add(record["id"])
        kept.append(item)
        marks = record["files"].items()
        if all(mark_of(name) == mark for name, mark in marks if name in sources):
            _complete(theme, item, record)
        else:
            text = _("It was changed after the download, so only its own contents were used.")
            item.warnings.append(text)
    # Where a listed record found no item, one of these may be it under another name.
    return kept + [item for item, own in left if any(each["id"] not in taken for each in own)]


def _complete(theme: Theme, item: Item, record: Record) -> None:
    stored = {each.name for each in theme.stored_fields}
    item.values |= {name: value for name, value in record["values"].items() if name in stored}
    item.values[SOURCE_ID.name] = str(record["id"])
    is_original = "reading" in record
    # A line's files hold coordinates of their own, which must stay in the CRS of its position.
    if "x" in record and (is_original or not (theme.is_line and item.position)):
        item.position = Position(record["x"], record["y"], record["crs"])
    elif is_original and item.position:
        item.position = replace(item.position, crs=record["crs"], is_assumed=False)
