"""Where a scan lies on the earth, by its control points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from pyproj import Geod

from formats.errors import FormatError, Problem
from formats.scans.digitising import Pixel, Work
from geodesy import Geodesy, crs_name, is_ed50, is_geographic, normalise_crs, utm_zone
from geodesy.shifts import madrid
from geophysics.arrays import Complexes, Floats
from geophysics.digitising.georeference import POINTS_NEEDED, Georeference, fit_georeference
from processing.shared.metric_crs import centre_of, utm_crs
from themes.models.dataset import lacks_grid_warning

MADRID_LAMBERT = "EPSG:2062"
ED50_UTM_EPSG, ED50_ZONES = 23_000, range(28, 39)
NOTABLE_RESIDUAL = 0.001  # of the scan's longer side: half a millimetre in half a metre
NOTABLE_STRETCH = 1.05


def as_places(pixels: list[Pixel]) -> Complexes:
    return np.array(pixels, float).reshape(-1, 2) @ np.array([1, 1j])


def as_pairs(places: Complexes, decimals: int = 2) -> list[list[float]]:
    return list(np.c_[places.real, places.imag].round(decimals).tolist())


@dataclass(frozen=True)
class Placing:
    work: Work
    geodesy: Geodesy
    crs: str  # of the plane
    georeference: Georeference
    residuals: Complexes  # of each control point: as fitted, less as typed; NaN until it is typed
    lacks_grid: bool  # and the control points needed it to reach the plane

    def degrees(self, pixels: Complexes) -> Complexes:
        """Longitude + i latitude, on WGS 84."""
        places = self.georeference.to_plane(pixels)
        placed = self.geodesy.to_wgs84(places.real, places.imag, self.crs)
        return np.asarray(placed.lon + 1j * placed.lat)

    @property
    def corners(self) -> Complexes:
        """In pixels, clockwise from the top left."""
        width, height = self.work.scan.width_px, self.work.scan.height_px
        return np.array([0, width, width + 1j * height, 1j * height])

    @cached_property
    def _steps(self) -> Floats:
        return self.georeference.steps_at(self.corners.mean())

    @cached_property
    def unit_m(self) -> float:
        """What a unit of the plane measures on the ground."""
        here, beside = self.degrees(self.corners.mean() + np.array([0, 1]))
        ground_m = Geod(ellps="GRS80").inv(here.real, here.imag, beside.real, beside.imag)[2]
        return float(ground_m / np.hypot(*self._steps[:, 0]))

    @property
    def pixel_m(self) -> float:
        return float(self.unit_m * np.sqrt(abs(np.linalg.det(self._steps))))

    @property
    def residuals_m(self) -> Floats:
        return np.abs(self.residuals) * self.unit_m

    @property
    def rms_m(self) -> float | None:
        """None where the fit must pass through every point."""
        known = self.residuals_m[~np.isnan(self.residuals_m)]
        is_redundant = len(known) > POINTS_NEEDED[self.work.fit]
        return round(float(np.sqrt(np.mean(known**2))), 2) if is_redundant else None

    def warnings(self) -> list[str]:
        found = [lacks_grid_warning()] * self.lacks_grid
        if self.rms_m is None:
            text = _(
                "With {count} control points this fit passes through them all, so the residuals "
                "say nothing. Add another to check them."
            )
            found.append(text.format(count=POINTS_NEEDED[self.work.fit]))
        worst = int(np.nanargmax(self.residuals_m))
        off_px = self.residuals_m[worst] / self.pixel_m
        if off_px > max(3, NOTABLE_RESIDUAL * np.abs(np.diff(self.corners)).max()):
            text = _(
                "Control point {number} is {pixels:.0f} pixels off the fit. Check the coordinates "
                "of every point: a wrong one moves the others too."
            )
            found.append(text.format(number=worst + 1, pixels=off_px))
        if np.linalg.det(self._steps) > 0:
            found.append(_("The fit mirrors the scan. Check that X and Y are not swapped."))
        if np.linalg.cond(self._steps) > NOTABLE_STRETCH:
            found.append(
                _("The fit stretches the scan one way. Check the coordinates and the CRS.")
            )
        return found

    def to_json(self) -> dict[str, Any]:
        return {
            "crs": self.crs,
            "crs_name": crs_name(self.crs),
            "pixel_m": self.pixel_m,
            "rms_m": self.rms_m,
            "residuals_m": [
                None if np.isnan(e) else round(e, 2) for e in self.residuals_m.tolist()
            ],
            "corners": as_pairs(self.degrees(self.corners), 7),
        }


def place(work: Work, geodesy: Geodesy) -> Placing:
    """Raises FormatError, GeodesyError or GeophysicsError where the points place nothing."""
    if not work.crs:
        raise FormatError(Problem(_("The control points have no CRS.")))
    given_crs = normalise_crs(work.crs)
    x, y = np.array([(each.x, each.y) for each in work.control], float).reshape(-1, 2).T
    typed = ~np.isnan(x + y)
    x, y = x[typed], y[typed]
    placed = geodesy.to_wgs84(x, y, given_crs)
    if (lost := ~np.isfinite(placed.lon + placed.lat)).any():
        message = _("Control point {number} is no place in {crs}.")
        number = np.flatnonzero(typed)[lost][0] + 1
        raise FormatError(Problem(message.format(number=number, crs=crs_name(given_crs))))
    crs = _plane(work, given_crs, placed.lon, placed.lat)
    east, north = geodesy.project(x, y, given_crs, crs, placed)
    pixels, places = as_places([each.pixel for each in work.control])[typed], east + 1j * north
    unplaced = FormatError(
        Problem(_("The control points put the scan off the earth. Check their coordinates."))
    )
    if not np.isfinite(places).all():
        raise unplaced
    georeference = fit_georeference(pixels, places, work.fit)
    residuals = np.full(len(typed), np.nan, complex)
    residuals[typed] = georeference.to_plane(pixels) - places
    is_shifted = not (is_ed50(crs) or madrid.is_madrid(crs))
    lacks_grid = is_shifted and any(each.lacks_grid for each in placed.operations)
    placing = Placing(work, geodesy, crs, georeference, residuals, lacks_grid)
    corners = placing.corners
    if not (georeference.is_finite_over(corners) and np.isfinite(placing.degrees(corners)).all()):
        raise unplaced
    return placing


def _plane(work: Work, crs: str, lon: Floats, lat: Floats) -> str:
    """Paper is flat, so degrees are projected before they are fitted."""
    if work.projection:
        if is_geographic(projection := normalise_crs(work.projection)):
            raise FormatError(Problem(_("The map's projection must be a projected CRS.")))
        return projection
    if not (is_geographic(crs) and len(lon)):
        return crs
    if madrid.is_madrid(crs):
        return MADRID_LAMBERT
    plane = utm_crs(*centre_of(lon, lat))
    zone = utm_zone(plane)
    return f"EPSG:{ED50_UTM_EPSG + zone}" if is_ed50(crs) and zone and zone in ED50_ZONES else plane
