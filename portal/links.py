"""The download buttons of a page."""

from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from themes.theme import Theme


def download_links(theme: Theme, **filters: Any) -> list[tuple[str, str]]:
    """A label and an address for each format that any selection of the theme can take."""
    labels = {
        "native.zip": _("SIGEOF format"),
        "original.zip": _("Original files"),
        "csv": "CSV",
        "xlsx": "Excel",
        "shp.zip": "Shapefile",
        "gpkg": "GeoPackage",
        "geojson": "GeoJSON",
        "parquet": "GeoParquet",
    }
    return [
        (label, f"{reverse('api:download', args=[theme.slug, suffix])}?{urlencode(filters)}")
        for suffix, label in labels.items()
        if suffix in theme.formats
    ]
