"""The declaration of a demo campaign. Each other module here lists some in `CAMPAIGNS`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geodesy import Geodesy

FIRST_IDTR = 900_000  # far above SIGEOF's own numbers


@dataclass(frozen=True)
class Site:
    """Where to lay out `count` records: around a centre, in the metres of `epsg`."""

    x_m: float
    y_m: float
    count: int
    epsg: int = 25830

    def lon_lat(
        self, x_m: ArrayLike, y_m: ArrayLike
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        placed = Geodesy().to_wgs84(x_m, y_m, f"EPSG:{self.epsg}")
        return placed.lon, placed.lat


@dataclass(frozen=True, kw_only=True)
class DemoCampaign:
    """`write` fills a folder, which is then ingested with `--epsg` set to the site's."""

    theme: str
    number: int  # from 0 within the theme; the IDTR is FIRST_IDTR + the theme's rank + this
    name: str
    year: int
    site: Site
    write: Callable[[Path, Site], None]  # seeded: the same site gives the same bytes
    note: str = ""  # for its title
    has_models: bool = False  # automatic ones are computed and published
