"""Computing and fitting a gravity section. The `model` tool and the public route share it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.profiles.gravity_section import Body, Section
from geophysics.arrays import Floats
from geophysics.gravity import inversion, polygons
from geophysics.gravity.polygons import Ground

NOISE_SHARE = 0.02  # of the observed range, where the noise is not given
LEAST_NOISE_MGAL = 0.001
NEGLIGIBLE_AREA = 1e-4  # of a body's own


@dataclass(frozen=True)
class Model:
    """A section as arrays, with its response."""

    section: Section

    def __post_init__(self) -> None:
        if not self.section.stations:
            raise FormatError(Problem(_("The section has no stations.")))

    @cached_property
    def stations_m(self) -> Floats:
        return np.array([(each.distance_m, each.elevation_m) for each in self.section.stations])

    @cached_property
    def observed_mgal(self) -> Floats:
        return np.array([each.observed_mgal for each in self.section.stations], dtype=float)

    @cached_property
    def is_observed(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.observed_mgal))

    @cached_property
    def ground(self) -> Ground | None:
        return Ground.through(self.stations_m) if self.section.cut_at_ground else None

    @cached_property
    def bodies(self) -> list[polygons.Body]:
        return [_as_arrays(each, self.section.background_g_cm3) for each in self.section.bodies]

    @cached_property
    def by_body_mgal(self) -> Floats:
        return polygons.polygon_gravity(self.bodies, self.stations_m, self.ground)

    @property
    def offset_mgal(self) -> float:
        if not (self.section.fit_offset and self.is_observed.any()):
            return self.section.offset_mgal
        return float(np.nanmean(self.observed_mgal - self.by_body_mgal.sum(axis=0)))

    @property
    def computed_mgal(self) -> Floats:
        return np.asarray(self.by_body_mgal.sum(axis=0) + self.offset_mgal)

    @property
    def rms_mgal(self) -> float | None:
        misfit = (self.observed_mgal - self.computed_mgal)[self.is_observed]
        return float(np.sqrt(np.mean(misfit**2))) if len(misfit) else None

    def pair_count(self) -> int:
        """Of station and edge, which is what one computation costs."""
        rings = [each.vertices_m for each in self.bodies] or [np.zeros((0, 2))]
        starts, ends = np.vstack(rings), np.vstack([np.roll(each, -1, axis=0) for each in rings])
        return len(self.stations_m) * len(
            self.ground.cut(starts, ends)[0] if self.ground else starts
        )

    def exceeds(self, pairs: int) -> bool:
        uncut = len(self.stations_m) * sum(len(each.vertices_m) for each in self.bodies)
        return uncut > pairs or self.pair_count() > pairs

    def outlines(self) -> list[shapely.Geometry]:
        """What counts of each body; it may be empty, or in several parts."""
        whole = [shapely.Polygon(each.vertices_m) for each in self.bodies]
        if self.ground is None or not whole:
            return whole
        left, bottom, right, _top = shapely.total_bounds([*whole, *shapely.points(self.stations_m)])
        x = np.concatenate([[left - 1], self.ground.x_m, [right + 1]])
        floor = [(right + 1, bottom - 1), (left - 1, bottom - 1)]
        earth = shapely.Polygon([*np.column_stack([x, self.ground.at(x)]), *floor])
        return list(shapely.intersection(shapely.make_valid(whole), earth))

    def warnings(self, ignored_cut: float = NEGLIGIBLE_AREA) -> list[str]:
        """`ignored_cut` is the share of a body that may be in the air without remark."""
        found: list[str] = []
        if not self.bodies:
            return found
        names, outlines = [each.name for each in self.section.bodies], self.outlines()
        for name, outline, body in zip(names, outlines, self.bodies, strict=True):
            if outline.area < (1 - ignored_cut) * shapely.Polygon(body.vertices_m).area:
                text = _("The part of {name} above the ground does not count.")
                found.append(text.format(name=name))
        for a, b in shapely.STRtree(outlines).query(outlines, "intersects").T:
            least = NEGLIGIBLE_AREA * min(outlines[a].area, outlines[b].area)
            if a < b and outlines[a].intersection(outlines[b]).area > least:
                text = _("{one} and {other} overlap, and there their contrasts add up.")
                found.append(text.format(one=names[a], other=names[b]))
        return found

    def with_offset(self) -> Section:
        return replace(self.section, offset_mgal=round(self.offset_mgal, 6))


def fit(
    model: Model,
    *,
    noise_mgal: float | None = None,
    max_shift_m: float | None = None,
    smoothing: float = 1.0,
    max_seconds: float = np.inf,
) -> tuple[Model, inversion.Fit]:
    section, used = model.section, model.is_observed
    if used.sum() < 2:
        raise FormatError(Problem(_("A fit needs at least two stations with an anomaly.")))
    observed, background = model.observed_mgal[used], section.background_g_cm3
    settings = inversion.Settings(
        noise_mgal=noise_mgal or max(NOISE_SHARE * np.ptp(observed), LEAST_NOISE_MGAL),
        max_shift_m=max_shift_m or np.ptp(model.stations_m[:, 0]) / 4,
        smoothing=smoothing,
        fit_offset=section.fit_offset,
        max_seconds=max_seconds,
    )
    freedoms = [_freedom(each, background) for each in section.bodies]
    target = observed - section.offset_mgal
    found = inversion.invert(
        model.bodies, freedoms, model.stations_m[used], target, model.ground, settings
    )
    pairs = zip(section.bodies, found.bodies, strict=True)
    bodies = [_updated(old, new, background) for old, new in pairs]
    return Model(replace(section, bodies=bodies)), found


def fit_warnings(found: inversion.Fit) -> list[str]:
    warnings = [] if found.has_settled else [_("The fit was still improving. Fit again to go on.")]
    if found.at_bounds:
        text = _("Densities or vertices that ended at one of their limits: {count}.")
        warnings.append(text.format(count=found.at_bounds))
    return warnings


def _as_arrays(body: Body, background_g_cm3: float) -> polygons.Body:
    near, far = body.strike_m
    return polygons.Body(
        np.array([(each.distance_m, each.elevation_m) for each in body.vertices]),
        body.density_g_cm3 - background_g_cm3,
        (-np.inf if near is None else near, np.inf if far is None else far),
    )


def _freedom(body: Body, background_g_cm3: float) -> inversion.Freedom:
    movable = np.array([("x" in each.free, "z" in each.free) for each in body.vertices])
    if body.density_range_g_cm3 is None:
        return inversion.Freedom(movable)
    low, high = body.density_range_g_cm3
    return inversion.Freedom(movable, (low - background_g_cm3, high - background_g_cm3))


def _updated(body: Body, fitted: polygons.Body, background_g_cm3: float) -> Body:
    places = fitted.vertices_m.round(inversion.SAME_PLACE_DECIMALS).tolist()
    vertices = [
        replace(each, distance_m=x, elevation_m=z)
        for each, (x, z) in zip(body.vertices, places, strict=True)
    ]
    density = round(fitted.contrast_g_cm3 + background_g_cm3, 6)
    return replace(body, vertices=vertices, density_g_cm3=density)
