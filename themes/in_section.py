"""The part of a theme's declaration that says what it adds to a section. See docs/subsurface.md."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from formats.measurements import Measurements
from geophysics.arrays import Floats
from themes.fields import Field
from themes.interpretation import Earth


class WellCurve(NamedTuple):
    depth_m: Floats
    values: Floats
    unit: str
    is_log: bool  # it is drawn on a logarithmic scale


@dataclass
class Borehole:
    bottom_m: float
    ground_m: float | None = None  # as its logs state it
    rocks: list[tuple[float, float, str]] = field(default_factory=list)  # top, bottom and name
    curves: dict[str, WellCurve] = field(default_factory=dict)


class Span(NamedTuple):
    """How a model of two dimensions lies on its record's line."""

    first_m: float  # the model's distance at the first vertex
    last_m: float
    has_true_heights: bool  # its elevations count from sea level


@dataclass(frozen=True)
class Trace:
    """Values along the line, drawn above the section. NaN is a gap."""

    label: str
    unit: str
    distance_m: Floats
    values: Floats
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class InSection:
    height: Field | None = None  # of the ground
    quantity: str = ""  # each record's preferred model of this quantity is drawn
    # For a theme of lines. It is told whether the model came in the record's files.
    span: Callable[[Measurements, Earth, bool], Span] | None = None
    borehole: Callable[[Measurements], Borehole | None] | None = None
    marks_crossings: bool = False
    trace_tool: str = ""  # the slug of the tool whose `trace` is drawn above
