"""Builds the general kind of plot, `curves`, which `static/js/plots/curves.js` draws."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from formats.measurements import plain
from themes.native import Plot


@dataclass(frozen=True)
class Axis:
    """Panels of one plot that have equal axes in a direction share their range and their zoom."""

    label: str
    unit: str = ""
    _: KW_ONLY
    log: bool = False  # values that are not positive are left out
    reversed: bool = False  # grows leftwards or downwards
    limits: tuple[float | None, float | None] = (None, None)  # None follows the data


@dataclass(frozen=True)
class Curve:
    """Drawn in the order given; NaN leaves a gap. Curves of one label share a legend entry."""

    label: str
    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    style: Literal["points", "line", "both"] = "points"
    y_low: ArrayLike | None = None  # the ends of the error bars
    y_high: ArrayLike | None = None
    colour: int | None = None  # a place in the palette, and a marker; by default one a label
    hollow: bool = False
    dashed: bool = False


@dataclass(frozen=True)
class Fading:
    """What is drawn below `y` is faded."""

    y: float
    label: str


@dataclass(frozen=True)
class Panel:
    x: Axis
    y: Axis
    curves: Sequence[Curve]
    height_px: int = 360
    fading: Fading | None = None


def steps(
    label: str, tops: ArrayLike, bottoms: ArrayLike, values: ArrayLike, colour: int | None = None
) -> Curve:
    """A staircase for layers: each value, on x, holds from its top to its bottom, on y."""
    edges = np.column_stack([np.asarray(tops), np.asarray(bottoms)]).ravel()
    return Curve(label, np.repeat(values, 2), edges, style="line", colour=colour)


def curves(
    title: str, panels: Sequence[Panel], *, side_by_side: bool = False, note: str = ""
) -> Plot:
    """Panels are stacked, or side by side where the page is wide enough. `note` is a caption."""
    spec = {
        "panels": [_panel(each) for each in panels],
        "side_by_side": side_by_side,
        "note": note,
    }
    return Plot("curves", title, plain(spec))


def _panel(panel: Panel) -> dict[str, Any]:
    return {
        "x": asdict(panel.x),
        "y": asdict(panel.y),
        "curves": [_curve(each) for each in panel.curves],
        "height_px": panel.height_px,
        "fading": panel.fading and asdict(panel.fading),
    }


def _curve(curve: Curve) -> dict[str, Any]:
    arrays = {
        name: np.asarray(values, dtype=np.float64)
        for name in ("x", "y", "y_low", "y_high")
        if (values := getattr(curve, name)) is not None
    }
    if len({each.shape for each in arrays.values()}) > 1:
        raise ValueError(f"The arrays of the curve {curve.label!r} differ in length.")
    return vars(curve) | arrays
