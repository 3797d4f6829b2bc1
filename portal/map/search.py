"""The search box: campaigns, named records and lines, sheets and coordinates.

Provinces are matched in the browser, which has them in its base map.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from django.db.models import F, Q
from django.db.models.functions import Length
from django.utils.translation import gettext as _

import geodesy
from formats.text.headings import heading_key
from geodesy.territory import territory
from portal.map.coordinates import readings
from themes.models import Campaign, NamedLine, Sheet
from themes.query.catalogue import entries
from themes.query.published import Published
from themes.query.selection import Selection
from themes.query.text import Names, holds_words
from themes.registry import all_themes

PER_KIND = 5
MAX_LENGTH = 100
LINE_WORD = re.compile(r"^(l[ií]nea|line)\s+", re.IGNORECASE)
SHEET_WORD = re.compile(r"^(hoja|sheet|mtn\s*50(?!\d)|mtn\b)\s*", re.IGNORECASE)

Result = dict[str, Any]


def search(text: str) -> list[Result]:
    text = " ".join(text.replace("\0", " ").split())[:MAX_LENGTH]
    if not text:
        return []
    published = Published.now()
    named = [*_campaigns(text, published), *_records(text, published), *_lines(text, published)]
    return [*_positions(text), *islice(_sheets(text), PER_KIND), *named]


def note_on(text: str, results: list[Result]) -> str:
    """Why a sheet's name found no sheet, where that may be what was typed."""
    name, sheet_words = SHEET_WORD.subn("", text.strip())
    is_name = re.search(r"[^\W\d_]{3}", name) and not re.search(r"\d", name)
    may_be_sheet = is_name and (sheet_words or not results) and territory().is_spain
    if not may_be_sheet or Sheet.objects.exists():
        return ""
    return _(
        "Sheets are found by number, such as H-938. Their names need IGN's index of sheets, "
        "which this portal has not installed."
    )


def _positions(text: str) -> Iterator[Result]:
    for each in readings(text):
        north_south = f"{abs(each.lat):.5f}° {'N' if each.lat >= 0 else 'S'}"
        east_west = f"{abs(each.lon):.5f}° {'E' if each.lon >= 0 else 'W'}"
        yield {
            "kind": "position",
            "label": f"{north_south}, {east_west}",
            "detail": _("Coordinates read as {crs}").format(crs=each.crs),
            "bounds": [each.lon, each.lat] * 2,
        }


def _sheets(text: str) -> Iterator[Result]:
    typed, text = text, SHEET_WORD.sub("", text) or text
    if not territory().is_spain:
        yield from _own_sheets(heading_key(text))
        return
    labels = []
    with suppress(geodesy.GeodesyError):
        labels.append(geodesy.normalise_label(typed))
    named = Sheet.objects.filter(holds_words(F("name"), text) | Q(label__in=labels))
    names = dict(named.order_by(Length("name")).values_list("label", "name")[: 2 * PER_KIND])
    for label in dict.fromkeys([*labels, *names]):
        yield {
            "kind": "sheet",
            "key": label,
            "label": f"{label} {names.get(label, '')}".strip(),
            "detail": _("1:50,000 sheet"),
        }
    if text.isdecimal() and "mtn" not in typed.lower() and int(text) in geodesy.all_sheets200():
        number = str(int(text))
        yield {"kind": "sheet200", "key": number, "label": number, "detail": _("1:200,000 sheet")}


def _own_sheets(key: str) -> Iterator[Result]:
    sheets = territory().sheets if key else ()
    by_code = [each for each in sheets if heading_key(each.code) == key]
    for each in by_code + [s for s in sheets if key in heading_key(s.name) and s not in by_code]:
        label = f"{each.code} {each.name}".strip()
        yield {"kind": "sheet", "key": each.code, "label": label, "detail": _("Map sheet")}


def _campaigns(text: str, published: Published) -> Iterator[Result]:
    campaigns, names, titles = published.kept("campaign names", lambda: _campaign_names(published))
    found = {*names.holding(text, PER_KIND), *titles.holding(text, PER_KIND)}
    if text.isdecimal() and int(text) in campaigns:
        found.add(int(text))
    for each in map(campaigns.__getitem__, sorted(found)[:PER_KIND]):
        detail = _("Campaign {idtr}").format(idtr=each.idtr)
        yield {
            "kind": "campaign",
            "key": str(each.idtr),
            "label": each.name,
            "detail": f"{detail} · {each.year}" if each.year else detail,
        }


def _campaign_names(published: Published) -> tuple[dict[int, Campaign], Names, Names]:
    campaigns = {idtr: each.campaign for idtr, each in entries(published).items()}
    names = Names((idtr, each.name) for idtr, each in campaigns.items())
    return campaigns, names, Names((idtr, each.title) for idtr, each in campaigns.items())


def _records(text: str, published: Published) -> Iterator[Result]:
    for theme in all_themes().values():
        if not theme.native:
            continue
        name, selection = theme.native.name.value(), published.selection(theme)
        names = published.kept(("names", theme.slug), partial(_record_names, selection, name))
        if not (ids := names.holding(text, PER_KIND)):
            continue
        rows = theme.model.objects.filter(id__in=ids).order_by(Length(name), "id")
        found = rows.values_list("id", name, "geom", "dataset__campaign__name")
        for pk, label, geom, campaign in found:
            yield {
                "kind": "record",
                "theme": theme.slug,
                "key": str(pk),
                "label": label,
                "detail": f"{theme.title} · {campaign}",
                "bounds": geom.extent,
            }


def _record_names(selection: Selection, name: Any) -> Names:
    return Names(selection.rows().order_by(Length(name), "id").values_list("id", name))


def _lines(text: str, published: Published) -> Iterator[Result]:
    """Choosing one shows the whole line, and opens its first point."""
    names, of_campaigns = published.kept("line names", lambda: _line_names(published))
    text = LINE_WORD.sub("", text)
    # Line 10 is in every survey, so the words may also name the campaign.
    ids = names.holding(text, PER_KIND)
    if not ids and re.search(r"\d", text) and " " in text:
        ids = of_campaigns.holding(text, PER_KIND)
    lines = NamedLine.objects.filter(pk__in=ids).order_by(Length("name"), "id")
    for slug, campaign, name, first_id, *bounds in lines.values_list(
        *("dataset__theme_slug", "dataset__campaign__name", "name", "first_id"),
        *("west", "south", "east", "north"),
    ):
        field: Any = all_themes()[slug].line_name
        yield {
            "kind": "line",
            "theme": slug,
            "key": str(first_id),
            "label": name,
            "detail": f"{field.label} · {campaign}",
            "bounds": bounds,
        }


def _line_names(published: Published) -> tuple[Names, Names]:
    """Alone, and with their campaign's. The shortest come first."""
    themes = (each for each in all_themes().values() if each.line_name)
    campaigns = {d.pk: d.campaign.name for t in themes for d in published.selection(t).datasets}
    lines = NamedLine.objects.filter(dataset__in=list(campaigns)).order_by(Length("name"), "id")
    rows = list(lines.values_list("pk", "name", "dataset"))
    return (
        Names((pk, name) for pk, name, _dataset in rows),
        Names((pk, f"{name} {campaigns[dataset]}") for pk, name, dataset in rows),
    )
