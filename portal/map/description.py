"""What the map page knows when it opens: the themes, and the public campaigns."""

from dataclasses import asdict
from typing import Any

from portal.backdrops import backdrops
from portal.responses import value_fields
from portal.tiles.surface import has_surface
from themes.models import Dataset
from themes.query.catalogue import extent_of
from themes.query.overview import FULL_ZOOM
from themes.registry import all_themes
from themes.theme import Theme


def description() -> dict[str, Any]:
    datasets = list(Dataset.objects.current().select_related("campaign").defer("report", "options"))
    return {
        "themes": [
            _theme(theme, [each for each in datasets if each.theme_slug == slug])
            for slug, theme in all_themes().items()
        ],
        "campaigns": _campaigns(datasets),
        "backdrops": [asdict(each) for each in backdrops()],
        "fullZoom": FULL_ZOOM,
    }


def _theme(theme: Theme, datasets: list[Dataset]) -> dict[str, Any]:
    symbol = theme.symbol
    return {
        "slug": theme.slug,
        "title": str(theme.title),
        "limit": theme.limit,
        "formats": theme.formats,
        "count": sum(each.row_count for each in datasets),
        "bounds": extent_of(datasets) if datasets else None,
        "isLine": theme.is_line,
        "hasSurface": has_surface(theme),
        "shape": symbol.shape,
        "colour": symbol.colour,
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
