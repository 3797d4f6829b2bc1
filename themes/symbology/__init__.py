"""How the themes look. The browser's map and the server's pictures both read declared.json.

Sizes are in pixels. A list of numbers beside a size or an opacity is a ramp: zoom, value, zoom,
value. At zoom 0 the world is 512 pixels wide. Readings fade far out, where their edges would hide
a regional survey's anomalies. Outlines have about the area of the unit circle, with y downwards.
The palettes are Viridis and Plasma (van der Walt and Smith, CC0) and ColorBrewer's RdYlBu
(Cynthia Brewer).
"""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import numpy as np

from themes.registry import all_themes
from themes.theme import Theme

DECLARED: dict[str, Any] = json.loads((files(__name__) / "declared.json").read_text())
PALETTES: dict[str, list[str]] = DECLARED["palettes"]
OUTLINES: dict[str, list[list[float]]] = DECLARED["outlines"]
NO_VALUE_COLOUR: str = DECLARED["noValue"]


def has_surface(theme: Theme) -> bool:
    """Whether a theme samples a continuous field."""
    return bool(theme.symbol.colour_by) and not theme.native and not theme.is_line


def mark_of(theme: Theme) -> str:
    """Which of the declared marks its points take. Readings and short lines are plain discs."""
    if theme.is_line:
        return "shortLine"
    if not has_surface(theme):
        return "site"
    return "reading" if theme.symbol.shape == "circle" else "node"


def palette_of(theme: Theme) -> str:
    """Surfaces that show together differ in palette."""
    if theme.symbol.class_breaks:
        return "diverging"
    surfaces = [each for each in all_themes().values() if has_surface(each)]
    return "plasma" if theme in surfaces[1::2] else "viridis"


def at_zoom(ramp: Sequence[float], zoom: float) -> float:
    return float(np.interp(zoom, ramp[::2], ramp[1::2]))
