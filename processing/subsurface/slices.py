"""Maps from models: one value from each, spread to the places around it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from processing.subsurface.colours import DEPTH_SCALE, RESISTIVITY_SCALE, Scale
from processing.subsurface.columns import Columns
from processing.subsurface.sources import Owner, layered_columns, part_of, sources_of, with_models
from themes.interpretation import RESISTIVITY
from themes.query import areas
from themes.query.selection import Selection

USUAL_REACH_M = 500.0
DEEPEST_M = 500_000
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
    owners: Sequence[Owner] = ()  # of each column

    @property
    def origin(self) -> str:
        text = _("Models: {count}, of which automatic: {automatic}.")
        return " ".join([text.format(count=self.count, automatic=self.automatic), *self.warnings])

    def nearest(self, lon: float, lat: float) -> tuple[Owner, float]:
        """Of the records whose model gives a value, and its distance in metres."""
        apart = _in_space(self.lon, self.lat) - _in_space(np.array([lon]), np.array([lat]))
        away_m = np.where(np.isnan(self.values), np.inf, np.linalg.norm(apart, axis=1))
        return self.owners[int(away_m.argmin())], float(away_m.min())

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
    parts, owners = [np.empty((4, 0))], []
    for selection in selections:
        if part_of(selection.theme).quantity != RESISTIVITY:
            continue
        for own, columns in _columns_of(selection):
            parts.append(np.array([columns.lon, columns.lat, asked.of(columns), columns.reach_m]))
            owners += own
    lon, lat, values, seen_m = np.hstack(parts)
    giving = {(e.dataset.id, e.id): e for e in compress(owners, ~np.isnan(values))}.values()
    datasets = {each.dataset.id: each.dataset for each in giving}.values()
    automatic = sum(each.is_automatic for each in giving)
    warnings = sorted({text for each in datasets for text in each.warnings})
    return Samples(asked, lon, lat, values, seen_m, len(giving), automatic, tuple(warnings), owners)


def _columns_of(selection: Selection) -> Iterator[tuple[list[Owner], Columns]]:
    remedy = _("Take a smaller area.")
    if not selection.theme.is_line:
        yield from layered_columns(selection, MOST_SOUNDINGS, remedy, is_stale=False)
        return
    sources = sources_of(selection, MOST_PROFILES, remedy)
    for source in with_models(selection, sources, is_stale=False):
        assert source.link
        # A model of elevations with no topography has no known depths.
        if np.isnan(source.link.model.depth_m).all():
            continue
        if (columns := source.columns(PROFILE_COLUMNS)) is not None:
            owner = Owner(source.dataset, source.id, source.name, source.link.model.is_automatic)
            yield [owner] * len(columns.lon), columns


def samples_around(
    selections: Sequence[Selection], asked: Slice, area: Any, reach_m: float
) -> Samples:
    """Of the models that can reach an area."""
    boxes = [
        shapely.union_all([areas.box_around(x, y, reach_m) for x, y in (box[:2], box[2:])]).envelope
        for box in shapely.bounds(shapely.get_parts(area)).tolist()
        if not np.isnan(box[0])
    ]
    return samples_of([each.within(shapely.union_all(boxes)) for each in selections], asked)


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
    west, east = np.clip([np.nanmin(lon), np.nanmax(lon)], -180, 180)
    area = shapely.box(west, np.nanmin(lat), east, np.nanmax(lat))
    samples = samples_around(selections, asked, area, reach_m)
    return samples.at(lon, lat, reach_m), samples


def _in_space(lon: Floats, lat: Floats) -> Floats:
    east, north = np.radians(lon), np.radians(lat)
    ring = np.cos(north)
    return EARTH_RADIUS_M * np.column_stack(
        [ring * np.cos(east), ring * np.sin(east), np.sin(north)]
    )
