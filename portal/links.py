"""The download buttons of a page."""

import json
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from downloads.download import ALL_TABLES, SPANISH
from themes.theme import MODELS, READINGS, Theme


def _offers(theme: Theme) -> list[tuple[str, str, dict[str, str]]]:
    """The label, suffix and options of each way to take the theme's records."""
    dialect = {"dialect": SPANISH} if get_language() == "es" else {}
    offers: list[tuple[str, str, dict[str, str]]] = [
        (_("SIGEOF format"), "native.zip", {}),
        (_("Original files"), "original.zip", {}),
        ("LAS 2.0", "las.zip", {}),
        ("pyGIMLi", "gimli.zip", {}),
        ("CSV", "csv", {}),
        (_("CSV for Spanish Excel"), "csv", {"dialect": SPANISH}),
        ("Excel", "xlsx", {}),
        ("Shapefile", "shp.zip", {}),
        ("GeoPackage", "gpkg", {}),
        ("GeoJSON", "geojson", {}),
        ("GeoParquet", "parquet", {}),
        ("KML", "kml", {}),
        ("GeoTIFF", "tif", {}),
    ]
    tidy: dict[str, tuple[str, str, dict[str, str]]] = {
        READINGS: (_("Readings as CSV"), "csv", {"tables": READINGS} | dialect),
        MODELS: (_("Models as CSV"), "csv", {"tables": MODELS} | dialect),
    }
    offers += [tidy[each] for each in theme.tables]
    if theme.tables:
        offers.append((_("GeoPackage with all tables"), "gpkg", {"tables": ALL_TABLES}))
    return [each for each in offers if each[1] in theme.formats]


def _address(theme: Theme, suffix: str, parameters: dict[str, Any]) -> str:
    return f"{reverse('api:download', args=[theme.slug, suffix])}?{urlencode(parameters)}"


def download_links(theme: Theme, **filters: Any) -> list[tuple[str, str]]:
    """A label and an address for each format."""
    return [
        (label, _address(theme, suffix, filters | options))
        for label, suffix, options in _offers(theme)
    ]


def record_links(theme: Theme, readings_url: str, **filters: Any) -> list[tuple[str, str]]:
    """Where a record has readings, its CSV holds those. One record makes no picture."""
    return [
        (
            label,
            f"{readings_url}?{urlencode(options)}".rstrip("?")
            if readings_url and suffix == "csv"
            else _address(theme, suffix, filters | options),
        )
        for label, suffix, options in _offers(theme)
        if suffix != "tif" and not (suffix == "csv" and "tables" in options)
    ]


def export_orders(theme: Theme, count: int, **filters: Any) -> list[dict[str, str]]:
    """For a selection over the limit: what `queueExport` in static/js/lib/transfers.js takes."""
    selections = [{"theme": theme.slug, "filter": {k: str(v) for k, v in filters.items()}}]
    return [
        {
            "label": label,
            "order": json.dumps(
                {
                    "title": f"{theme.title} · {label}",
                    "count": count,
                    "body": {"selections": selections, "format": suffix, **options},
                }
            ),
        }
        for label, suffix, options in _offers(theme)
    ]


def grid_offer(theme: Theme, **filters: Any) -> dict[str, Any] | None:
    """Links to the default grid, and what `gridForm` in static/js/lib/grids.js takes."""
    if not theme.grid_values:
        return None
    source = {
        "slug": theme.slug,
        "title": str(theme.title),
        "values": [(each.name, str(each.label)) for each in theme.grid_values],
        "filter": {name: str(value) for name, value in filters.items()},
    }
    formats = {"GeoTIFF": "tif", "netCDF": "nc"}
    links = [(label, _address(theme, suffix, filters)) for label, suffix in formats.items()]
    return {"links": links, "source": json.dumps(source)}
