"""A sheet's frame, and the pixels that cover it."""

from dataclasses import dataclass

import numpy as np

from geodesy import Geodesy, normalise_label, sheet_bounds
from geodesy.arrays import Box
from geophysics.arrays import Floats, Mask

MARGIN_DEG = 0.06  # points this far outside a sheet still shape its surface
_POINTS_PER_SIDE = 20
_LON_PER_LAT = 1.4  # degrees that cover the same distance, in northern Spain


@dataclass(frozen=True)
class Sheet:
    label: str
    name: str = ""

    @classmethod
    def called(cls, text: str) -> "Sheet":
        """Raises GeodesyError."""
        return cls(normalise_label(text))

    @property
    def code(self) -> str:
        """As file names have it: 0559, 0571B."""
        first = self.label.split("/")[0]
        return first.zfill(5 if first.endswith("B") else 4)

    def box(self, margin_deg: float = 0) -> Box:
        west, south, east, north = sheet_bounds(self.label)
        wide = margin_deg * _LON_PER_LAT
        return Box(west - wide, south - margin_deg, east + wide, north + margin_deg)

    def owns(self, lon: Floats, lat: Floats) -> Mask:
        """With its west and north edges, so that neighbours share no point."""
        west, south, east, north = self.box()
        return (lon >= west) & (lon < east) & (lat > south) & (lat <= north)

    def outline(self, geodesy: Geodesy, crs: str) -> tuple[Floats, Floats]:
        """Closed, and anticlockwise from the south-west corner."""
        west, south, east, north = self.box()
        along = np.linspace(0, 4, 4 * _POINTS_PER_SIDE + 1)
        lon = np.interp(along, range(5), [west, east, east, west, west])
        lat = np.interp(along, range(5), [south, south, north, north, south])
        return geodesy.from_wgs84(lon, lat, crs)

    def pixels(self, geodesy: Geodesy, crs: str, size_m: float) -> "Pixels":
        """Their edges fall on multiples of the size, so every sheet's pixels line up."""
        x, y = (each / size_m for each in self.outline(geodesy, crs))
        columns = np.arange(np.floor(x.min()), np.ceil(x.max()))
        rows = np.arange(np.ceil(y.max()), np.floor(y.min()), -1)
        return Pixels((columns + 0.5) * size_m, (rows - 0.5) * size_m, size_m, crs)


@dataclass(frozen=True)
class Pixels:
    x_m: Floats  # of the columns' centres
    y_m: Floats  # of the rows', from the north
    size_m: float
    crs: str

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, east, south and north."""
        half = self.size_m / 2
        return self.x_m[0] - half, self.x_m[-1] + half, self.y_m[-1] - half, self.y_m[0] + half

    def centres(self) -> tuple[Floats, Floats]:
        x, y = np.meshgrid(self.x_m, self.y_m)
        return x, y
