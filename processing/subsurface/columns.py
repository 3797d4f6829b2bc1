"""Any model as upright columns of layers: one for a sounding, and a row of them for a profile."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import shapely

from geodesy.route import Route
from geophysics.arrays import Floats
from themes.in_section import Span
from themes.interpretation import Earth

PROFILE_LAYERS = 30
ROUNDING_M = 0.05  # by which a cell at the surface may seem to lie above it
THICKENING = 1.4  # the power by which a profile's layers thicken with depth


@dataclass(frozen=True)
class Columns:
    """Depths and values are `[column, layer]`. A layer without a value is not there."""

    lon: Floats
    lat: Floats
    ground_m: Floats  # NaN unless the model has its own
    top_m: Floats
    bottom_m: Floats  # infinite for a half-space
    seen_m: Floats  # the layer is within the depth of investigation from its top down to here
    values: Floats

    def __getitem__(self, which: Any) -> "Columns":
        return Columns(*(getattr(self, each.name)[which] for each in fields(self)))

    @property
    def is_seen(self) -> np.ndarray:
        return (self.seen_m > self.top_m) & ~np.isnan(self.values)

    @property
    def reach_m(self) -> Floats:
        """Each column's depth of investigation."""
        return np.asarray(np.where(self.is_seen, self.seen_m, 0).max(axis=1))


def of_layers(earth: Earth, lon: Floats, lat: Floats) -> Columns:
    ends_m = np.array([[earth.base_m], [earth.doi_m]], float)
    return of_soundings(lon, lat, earth.depth_m[None], earth.values.astype(float)[None], *ends_m)


def of_soundings(
    lon: Floats, lat: Floats, top_m: Floats, values: Floats, base_m: Floats, doi_m: Floats
) -> Columns:
    """Models with equally many layers. A base of NaN is a half-space's, and without a depth of
    investigation a half-space counts as unseen."""
    bottom_m = np.column_stack([top_m[:, 1:], np.where(np.isnan(base_m), np.inf, base_m)])
    reach_m = np.where(np.isnan(doi_m), np.where(base_m > 0, base_m, top_m[:, -1]), doi_m)
    seen_m = np.clip(reach_m[:, None], top_m, bottom_m)
    return Columns(lon, lat, np.full(len(top_m), np.nan), top_m, bottom_m, seen_m, values)


def of_cells(earth: Earth, span: Span, lon: Floats, lat: Floats, count: int) -> Columns | None:
    """Each layer takes the value of the nearest cell. The span is stretched to the mapped line."""
    from scipy.spatial import KDTree

    assert earth.distance_m is not None
    x_m, depth_m, z_m = earth.distance_m, earth.depth_m, earth.elevation_m
    if z_m is not None and np.isnan(depth_m).all():
        depth_m = _highest_m(x_m, z_m) - z_m
    usable = np.isfinite(x_m + depth_m + earth.values) & (depth_m >= -ROUNDING_M)
    if not usable.any() or depth_m[usable].max() <= 0 or span.last_m <= span.first_m:
        return None
    x_m, depth_m = x_m[usable], depth_m[usable]
    shares = (np.arange(count) + 0.5) / count
    places_m = span.first_m + shares * (span.last_m - span.first_m)
    edges_m = depth_m.max() * np.linspace(0, 1, PROFILE_LAYERS + 1) ** THICKENING
    x, depth = np.meshgrid(places_m, (edges_m[1:] + edges_m[:-1]) / 2, indexing="ij")
    cells = np.column_stack([x_m, depth_m])
    nearest = KDTree(cells).query(np.stack([x, depth], axis=-1))[1]
    outline = shapely.LineString(np.vstack([cells, cells * (1, 0)])).convex_hull
    values = np.where(
        shapely.intersects_xy(outline, x, depth), earth.values[usable][nearest], np.nan
    )
    top_m, bottom_m = (np.broadcast_to(each, x.shape) for each in (edges_m[:-1], edges_m[1:]))
    seen_m = np.where(earth.resolved[usable][nearest] == 0, top_m, bottom_m)
    ground_m = np.full(count, np.nan)
    if z_m is not None and span.has_true_heights:
        order = np.argsort(x_m)
        ground_m = np.interp(places_m, x_m[order], (z_m[usable] + depth_m)[order])
    line = Route(*np.column_stack([lon, lat]).ravel())
    columns = Columns(*line.at(shares * line.length_m), ground_m, top_m, bottom_m, seen_m, values)
    has_values = ~np.isnan(values).all(axis=1)
    return columns[has_values] if has_values.any() else None


def _highest_m(x_m: Floats, z_m: Floats) -> Floats:
    """The top of a model that has elevations but no topography, above each of its cells."""
    bins = np.linspace(x_m.min(), x_m.max(), int(np.sqrt(len(x_m))) + 1)
    which, highest = np.digitize(x_m, bins[1:-1]), np.full(len(bins) - 1, np.nan)
    np.fmax.at(highest, which, z_m)
    known = ~np.isnan(highest)
    return np.interp(x_m, ((bins[1:] + bins[:-1]) / 2)[known], highest[known])
