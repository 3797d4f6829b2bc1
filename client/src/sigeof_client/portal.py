"""The way in: one portal, and what can be asked of all its themes."""

import warnings
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from sigeof_client.cache import Cache, part_in, usual_folder
from sigeof_client.errors import PortalError, PortalWarning
from sigeof_client.filters import filter_of
from sigeof_client.progress import Progress, ProgressLine
from sigeof_client.selection import Citation, Selection
from sigeof_client.transport import Transport


class Portal:
    """A portal at an address, such as `https://geophysics.example.org`.

    `cache` is a folder, True for the user's own, or False. `progress` is True for a line on stderr,
    False, or a function. A failed request is tried again up to `retries` times; one that the portal
    asks to wait is tried until the waits add up to `patience_s`.
    """

    def __init__(
        self,
        url: str,
        *,
        language: str = "en",
        cache: bool | str | PathLike[str] = True,
        progress: bool | Progress = True,
        retries: int = 5,
        patience_s: float = 300,
    ) -> None:
        if not url.startswith(("http://", "https://")):
            raise ValueError("The portal's address starts with https:// or http://.")
        if isinstance(progress, bool):
            progress = ProgressLine() if progress else lambda _stage, _share: None
        if isinstance(cache, bool):
            self._cache = Cache(usual_folder()) if cache else None
        else:
            self._cache = Cache(Path(cache).expanduser())
        self._transport = Transport(url, language, retries, patience_s, progress)

    def themes(self) -> pd.DataFrame:
        """A row for each theme, by its slug, with what it offers."""
        shown = ["title", "formats", "tables", "grid_values"]
        return pd.DataFrame(self._themes.values()).set_index("slug")[shown]

    def fields(self, theme: str) -> pd.DataFrame:
        """The label, unit and type of each field. Any of them can be a filter."""
        fields = pd.DataFrame(self._theme(theme)["fields"])
        return fields.set_index("name")[["label", "unit", "type"]]

    def counts(self, area: Any = None, *, crs: Any = None, **filters: Any) -> "pd.Series[int]":
        """The number of records of each theme."""
        found = self._transport.json("counts/", filter_of(area, crs, filters))
        return pd.Series({slug: each["count"] for slug, each in found.items()}, name="count")

    def select(self, theme: str, area: Any = None, *, crs: Any = None, **filters: Any) -> Selection:
        """The theme's records as they are published now, or were at `as_of`.

        `area` is a GeoDataFrame or a GeoSeries in any CRS; or a shapely geometry or a box (west,
        south, east, north), in `crs` or else in degrees. `filters` are those of the portal's API.
        """
        about, given = self._theme(theme), filter_of(area, crs, filters)
        citation = Citation.from_json(self._transport.json(f"themes/{theme}/citation/", given))
        for text in citation.warnings:
            warnings.warn(text, PortalWarning, stacklevel=2)
        return Selection(self._transport, self._cache, about, citation)

    def dossier(
        self,
        path: str | PathLike[str],
        area: Any = None,
        *,
        crs: Any = None,
        documents: bool = False,
        **filters: Any,
    ) -> Path:
        """Save the ZIP with all themes of an area, its grids and its report."""
        order = {"filter": filter_of(area, crs, filters), "documents": documents}
        with part_in(Path(path).parent) as part:
            result = self._transport.run_job("dossiers/", order, part)
            part.replace(path)
        for text in result.get("warnings", ()):
            warnings.warn(text, PortalWarning, stacklevel=2)
        return Path(path)

    @cached_property
    def _themes(self) -> dict[str, dict[str, Any]]:
        return {each["slug"]: each for each in self._transport.json("themes/")}

    def _theme(self, slug: str) -> dict[str, Any]:
        if slug not in self._themes:
            raise PortalError(
                f"There is no theme {slug!r}. Choose one of: {', '.join(self._themes)}."
            )
        return self._themes[slug]
