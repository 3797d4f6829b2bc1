"""What the map page knows when it opens: the themes, and the public campaigns."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.utils.html import json_script
from django.utils.translation import get_language

from portal.backdrops import backdrops
from portal.responses import value_fields
from themes.models import Dataset
from themes.query.catalogue import extent_of
from themes.query.published import Published
from themes.query.selection import digest
from themes.query.summaries.overview import FULL_ZOOM
from themes.registry import all_themes
from themes.symbology import has_surface, mark_of, palette_of
from themes.theme import Theme


def page_context() -> dict[str, Any]:
    published = Published.now()

    def make() -> dict[str, Any]:
        found = _description(published)
        return {"description": found, "description_script": json_script(found, "description")}

    return published.kept(("map", get_language(), repr(backdrops())), make)


def _description(published: Published) -> dict[str, Any]:
    by_theme = {theme: published.selection(theme).datasets for theme in all_themes().values()}
    datasets = [each for own in by_theme.values() for each in own]
    # Earlier versions count too: `dataset` and `as_of` show them until they are withdrawn.
    reachable = Dataset.objects.public().once_public().order_by("pk").values_list("pk", flat=True)
    stamps = [published.selection(theme).stamp for theme in by_theme]
    return {
        "edition": digest(stamps, list(reachable)),
        "themes": [_theme(theme, own) for theme, own in by_theme.items()],
        "campaigns": _campaigns(datasets),
        "backdrops": [asdict(each) for each in backdrops()],
        "fullZoom": FULL_ZOOM,
    }


def _theme(theme: Theme, datasets: Sequence[Dataset]) -> dict[str, Any]:
    symbol = theme.symbol
    return {
        "slug": theme.slug,
        "title": str(theme.title),
        "limit": theme.limit,
        "tables": theme.tables,
        "formats": theme.formats,
        "gridValues": [each.name for each in theme.grid_values],
        "count": sum(each.row_count for each in datasets),
        "bounds": extent_of(datasets) if datasets else None,
        "isLine": theme.is_line,
        "hasSurface": has_surface(theme),
        "shape": symbol.shape,
        "mark": mark_of(theme),
        "colour": symbol.colour,
        "palette": palette_of(theme),
        "colourBy": symbol.colour_by,
        "classBreaks": symbol.class_breaks,
        "dashedLabel": str(symbol.dashed_where[2]) if symbol.dashed_where else "",
        "values": list(value_fields(theme)),
        "nameField": theme.native.name.name if theme.native else "",
        "fields": {
            name: {"label": str(each.label), "unit": each.unit, "kind": each.kind}
            for name, each in theme.fields.items()
        },
    }


def _campaigns(datasets: list[Dataset]) -> list[dict[str, Any]]:
    by_campaign: dict[int, list[Dataset]] = {}
    for each in datasets:
        by_campaign.setdefault(each.campaign_id, []).append(each)
    return [
        {
            "idtr": idtr,
            "name": own[0].campaign.name,
            "year": own[0].campaign.year,
            "bounds": extent_of(own),
        }
        for idtr, own in sorted(by_campaign.items())
    ]
