"""One model of the ground, in one shape for every method."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from formats.measurements import Measurements, Series
from geophysics.arrays import Floats, Mask
from translation import gettext_noop

RESISTIVITY, CHARGEABILITY = gettext_noop("resistivity"), gettext_noop("chargeability")
WATER_CONTENT = gettext_noop("water content")
RESISTIVITY_UNIT = "ohm·m"
CHECKSUM_DIGITS = 6  # so that a value written to a file and read again is the same


@dataclass(frozen=True)
class Provenance:
    """The run of a tool that computed a model."""

    tool: str
    software: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    run_by: str = ""
    keeps_readings: bool = True  # a run of release 0.1.0 wrote them as it had shifted them


@dataclass(frozen=True, kw_only=True, eq=False)
class Earth:
    """Layers from the top down or, with `distance_m`, the cells of a section."""

    values: Floats
    depth_m: Floats  # below the ground: of each layer's top, or of each cell's centre
    base_m: float | None = None  # of the last layer, unless it is a half-space
    distance_m: Floats | None = None  # of the cells' centres, along the profile
    elevation_m: Floats | None = None
    is_resolved: Mask | None = None  # of cells; for layers it follows from `doi_m`
    quantity: str = RESISTIVITY
    unit: str = RESISTIVITY_UNIT

    misfit_percent: float | None = None  # RMS of computed / measured − 1
    misfit_errors: float | None = None  # RMS, in standard errors
    is_poor: bool = False
    doi_m: float | None = None  # the depth of investigation
    is_fitted: bool = True  # False where a tool only judged the layers that a person gave it
    details: Measurements = field(default_factory=Measurements)  # the response, ranges...
    warnings: list[str] = field(default_factory=list)

    # Of a model that came in a record's files.
    label: str = ""  # tells a record's several apart
    provenance: Provenance | None = None  # if the file is known to be a tool's result

    @classmethod
    def of_layers(cls, values: Floats, thicknesses_m: Floats, **more: Any) -> "Earth":
        """The last layer is a half-space."""
        tops_m = np.append(0.0, np.cumsum(thicknesses_m)).round(6)
        return cls(values=np.asarray(values, np.float64), depth_m=tops_m, **more)

    @property
    def checksum(self) -> str:
        return checksum(str(self.quantity), self.label, self.values, self.depth_m, self.distance_m)

    @property
    def is_layered(self) -> bool:
        return self.distance_m is None

    @property
    def thicknesses_m(self) -> Floats:
        return np.diff(self.depth_m).round(6)

    @property
    def bottoms_m(self) -> Floats:
        """NaN for a half-space."""
        return np.append(self.depth_m[1:], np.nan if self.base_m is None else self.base_m)

    @property
    def resolved(self) -> Floats:
        """1 for a cell or a layer that the readings reach, 0 for others, NaN if nobody knows."""
        if self.is_resolved is not None:
            return self.is_resolved.astype(np.float64)
        if self.doi_m is None:
            return np.full(len(self.values), np.nan)
        return (self.depth_m < self.doi_m).astype(np.float64)

    def table(self) -> list[Series]:
        """A row for each layer or cell."""
        if self.distance_m is None:
            place = [
                Series("LAYER", np.arange(1.0, len(self.values) + 1)),
                Series("TOP", self.depth_m, "m", gettext_noop("Depth to the top")),
                Series("BOTTOM", self.bottoms_m, "m", gettext_noop("Depth to the bottom")),
            ]
        else:
            unknown = np.full(len(self.values), np.nan)
            elevation_m = unknown if self.elevation_m is None else self.elevation_m
            place = [
                Series("X", self.distance_m, "m", gettext_noop("Distance")),
                Series("DEPTH", self.depth_m, "m", gettext_noop("Depth")),
                Series("Z", elevation_m, "m", gettext_noop("Elevation")),
            ]
        reached = gettext_noop("Within the depth of investigation: 1 or 0")
        return [
            *place,
            Series("VALUE", self.values, self.unit, self.quantity),
            Series("IS_RESOLVED", self.resolved, "", reached),
        ]


def checksum(*parts: Any) -> str:
    """Of arrays and plain values. It is stored, so the way it is made must never change."""
    texts = (
        " ".join(f"{value + 0.0:.{CHECKSUM_DIGITS}g}" for value in np.ravel(each).tolist())
        if isinstance(each, np.ndarray | float | int)
        else str(each)
        for each in parts
    )
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:32]
