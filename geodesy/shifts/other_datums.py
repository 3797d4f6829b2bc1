"""Choosing one named operation to WGS 84 for a datum that has no rule of its own."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from pyproj.transformer import AreaOfInterest, TransformerGroup

from geodesy.arrays import Box, stay_offline, wrap
from geodesy.crs import parse, with_shift_of
from geodesy.errors import GeodesyError
from geodesy.placed import Operation
from geodesy.projection import projection_of
from geophysics.arrays import Floats
from translation import gettext as _


@dataclass(frozen=True)
class Shift:
    operation: Operation
    transformer: Transformer
    """From degrees on the datum to degrees on WGS 84."""
    area: Box | None = None
    """Where the operation is valid, if its register says."""


def choose_shift(crs: str, lon: Floats, lat: Floats) -> Shift:
    """The most accurate of the operations that cover most of the points (Greenwich, no NaN)."""
    source = with_shift_of(parse(crs), projection_of(crs).base)
    area = AreaOfInterest(lon.min(), lat.min(), lon.max(), lat.max())
    candidates = _candidates(source, area) or _candidates(source, None)
    if not candidates:
        message = _("No usable transformation leads from {name} to WGS 84.")
        raise GeodesyError(message.format(name=source.name))

    def rank(candidate: Transformer) -> tuple[bool, int, float]:
        use = candidate.area_of_use
        covered = np.count_nonzero(Box(*use.bounds).contains(lon, lat)) if use else lon.size
        operation = _describe(candidate)
        accuracy_m = math.inf if operation.accuracy_m is None else operation.accuracy_m
        return operation.ballpark, -int(covered), accuracy_m

    best = min(candidates, key=rank)
    # A group's own transformers must not be shared between threads.
    valid = Box(*best.area_of_use.bounds) if best.area_of_use else None
    return Shift(_describe(best), Transformer.from_pipeline(best.definition), valid)


def from_greenwich(crs: str, lon: Floats) -> Floats:
    """Longitudes on the prime meridian of `crs`, counted from Greenwich instead."""
    meridian = parse(crs).prime_meridian
    if meridian is None:
        return lon
    return wrap(lon + math.degrees(meridian.longitude * float(meridian.unit_conversion_factor)))


def _candidates(source: CRS, area: AreaOfInterest | None) -> list[Transformer]:
    stay_offline()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Best transformation is not available")
        try:
            group = TransformerGroup(source, "EPSG:4326", always_xy=True, area_of_interest=area)
        except (ProjError, IndexError):  # pyproj fails so on a best method that PROJ lacks
            return []
    return group.transformers


def _describe(transformer: Transformer) -> Operation:
    whole = transformer.to_json_dict()
    shifts = [step for step in whole.get("steps", [whole]) if step["type"] != "Conversion"]
    return Operation(
        name=" + ".join(map(_step_name, shifts)) or transformer.description,
        accuracy_m=transformer.accuracy if transformer.accuracy >= 0 else None,
        ballpark="ballpark" in transformer.description.lower(),
    )


def _step_name(step: dict[str, Any]) -> str:
    identifier = step.get("id", {})
    # PROJ writes INVERSE(EPSG) or DERIVED_FROM(EPSG) for a step that it has turned round.
    if "EPSG" in identifier.get("authority", ""):
        return f"EPSG:{identifier['code']}"
    return str(step["name"]).removesuffix(" (with axis order normalized for visualization)")
