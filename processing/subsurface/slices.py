"""Maps from models: one value from each, spread to the places around it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from processing.subsurface.colours import DEPTH_SCALE, RESISTIVITY_SCALE, Scale
from processing.subsurface.columns import Columns
from processing.subsurface.sources import part_of, sources_of, with_models
from themes.interpretation import RESISTIVITY
from themes.query import areas
from themes.query.selection import Selection

USUAL_REACH_M = 500.0
MOST_SOUNDINGS, MOST_PROFILES = 20_000, 500  # of each theme
PROFILE_COLUMNS = 24
NEIGHBOURS = 16
CHUNK_PLACES = 100_000
CELL_REACH = 0.75  # of a cell's side: more than half its diagonal, so no model falls between cells
EARTH_RADIUS_M = 6_371_000


@dataclass(frozen=True)
class Slice:
    """Resistivity at `depth_m`, or from there to `bottom_m`. With a threshold, the depth to the
    first layer beyond it, looking down from `depth_m`."""

    depth_m: float = 0.0
    bottom_m: float | None = None
    above_ohm_m: float | None = None
    below_ohm_m: float | None = None

    @property
    def gives_depth(self) -> bool:
        return bool(self.above_ohm_m or self.below_ohm_m)

    @property
    def unit(self) -> str:
        return "m" if self.gives_depth else "ohm.m"

    @property
    def scale(self) -> Scale:
        return DEPTH_SCALE if self.gives_depth else RESISTIVITY_SCALE

    @property
    def title(self) -> str:
        text = _("Resistivity at a depth of {top:g} m")
        if self.above_ohm_m:
            text = _("Depth to the first layer above {limit:g} ohm·m, from {top:g} m down")
        elif self.below_ohm_m:
            text = _("Depth to the first layer below {limit:g} ohm·m, from {top:g} m down")
        elif self.bottom_m:
            text = _("Resistivity from {top:g} to {bottom:g} m deep")
        limit = self.above_ohm_m or self.below_ohm_m
        return text.format(top=self.depth_m, bottom=self.bottom_m, limit=limit)

    def of(self, columns: Columns) -> Floats:
        """Each column's value: NaN where that lies below its depth of investigation."""
        top_m, values = np.maximum(columns.top_m, self.depth_m), columns.values
        seen = columns.is_seen & (columns.seen_m > top_m) & (values > 0)
        if self.gives_depth:
            beyond = (values > (self.above_ohm_m or np.inf)) | (values < (self.below_ohm_m or 0))
            return np.asarray(np.fmin.reduce(np.where(seen & beyond, top_m, np.nan), axis=1))
        if self.bottom_m is None:
            holds = seen & (columns.top_m <= self.depth_m)
            return np.asarray(np.fmin.reduce(np.where(holds, values, np.nan), axis=1))
        shares = seen * (np.minimum(columns.seen_m, self.bottom_m) - top_m).clip(0)
        shares /= self.bottom_m - self.depth_m
        mean = np.exp((shares * np.log(np.where(seen, values, 1))).sum(axis=1))
        return np.where(shares.sum(axis=1) > 1 - 1e-9, mean, np.nan)


@dataclass(frozen=True)
class Samples:
    """A slice's value at each column of the models."""

    asked: Slice
    lon: Floats
    lat: Floats
    values: Floats
    seen_m: Floats  # the depth of investigation
    count: int  # the models that give a value
    automatic: int
    warnings: tuple[str, ...] = ()  # of their datasets

    @property
    def origin(self) -> str:
        text = _("Models: {count}, of which automatic: {automatic}.")
        return " ".join([text.format(count=self.count, automatic=self.automatic), *self.warnings])

    def at(self, lon: Floats, lat: Floats, reach_m: float) -> Floats:
        """Shepard's mean, with Franke and Little's weights ((R − d) / (R d))², which keep each
        model's own value and fall to nothing at the reach R. Resistivities go as logarithms."""
        from scipy.spatial import KDTree

        found, known = np.full(lon.size, np.nan), ~np.isnan(self.values)
        if not known.any():
            return found.reshape(lon.shape)
        models, gives_depth = _in_space(self.lon, self.lat), self.asked.gives_depth
        tree, every = KDTree(models[known]), KDTree(models)
        values = np.append(self.values[known] if gives_depth else np.log(self.values[known]), 0)
        placed = np.flatnonzero(np.isfinite(lon + lat))
        for chunk in np.array_split(placed, len(placed) // CHUNK_PLACES + 1):
            places = _in_space(lon.flat[chunk], lat.flat[chunk])
            is_near = tree.query(places, distance_upper_bound=reach_m)[0] < reach_m
            places = places[is_near]
            away_m, which = tree.query(places, NEIGHBOURS, distance_upper_bound=reach_m)
            weights = (1 / away_m.clip(1e-3, reach_m) - 1 / reach_m) ** 2
            mean = (weights * values[which]).sum(axis=1) / weights.sum(axis=1)
            if gives_depth:  # the nearest model may have seen that depth, and no such layer
                nearest = every.query(places)[1]
                mean[~known[nearest] & (self.seen_m[nearest] > mean)] = np.nan
            found[chunk[is_near]] = mean if gives_depth else np.exp(mean)
        return found.reshape(lon.shape)


def samples_of(selections: Sequence[Selection], asked: Slice) -> Samples:
    """From each record's preferred model of resistivity that is not stale."""
    parts, count, automatic = [np.empty((4, 0))], 0, 0
    datasets = set()
    for selection in selections:
        if part_of(selection.theme).quantity != RESISTIVITY:
            continue
        limit = MOST_PROFILES if selection.theme.is_line else MOST_SOUNDINGS
        sources = sources_of(selection, limit, _("Take a smaller area."))
        for source in with_models(selection, sources, is_stale=False):
            assert source.link
            # A model of elevations with no topography has no known depths.
            if np.isnan(source.link.model.depth_m).all():
                continue
            if (columns := source.columns(PROFILE_COLUMNS)) is not None:
                values = asked.of(columns)
                parts.append(np.array([columns.lon, columns.lat, values, columns.reach_m]))
                if not np.isnan(values).all():
                    count, automatic = count + 1, automatic + source.link.model.is_automatic
                    datasets.add(source.dataset)
    lon, lat, values, seen_m = np.hstack(parts)
    warnings = sorted({text for each in datasets for text in each.warnings})
    return Samples(asked, lon, lat, values, seen_m, count, automatic, tuple(warnings))


def window_values(
    selections: Sequence[Selection],
    asked: Slice,
    lon: Floats,
    lat: Floats,
    reach_m: float = USUAL_REACH_M,
) -> tuple[Floats, Samples]:
    """For the pixels of a picture, given as `[row, column]`. A model reaches at least its pixel."""
    row, column = lon.shape[0] // 2, lon.shape[1] // 2
    pair = (each[row, max(column - 1, 0) : column + 1] for each in (lon, lat))
    pixel_m = np.nansum(np.linalg.norm(np.diff(_in_space(*pair), axis=0), axis=1))
    reach_m = max(reach_m, CELL_REACH * float(pixel_m))
    sides = ((np.nanmin(each), np.nanmax(each)) for each in (lon.clip(-180, 180), lat))
    corners = zip(*sides, strict=True)
    area = shapely.union_all([areas.box_around(x, y, reach_m) for x, y in corners]).envelope
    samples = samples_of([each.within(area) for each in selections], asked)
    return samples.at(lon, lat, reach_m), samples


def _in_space(lon: Floats, lat: Floats) -> Floats:
    east, north = np.radians(lon), np.radians(lat)
    ring = np.cos(north)
    return EARTH_RADIUS_M * np.column_stack(
        [ring * np.cos(east), ring * np.sin(east), np.sin(north)]
    )
