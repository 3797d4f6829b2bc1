"""The base map's coast and municipalities, by which a sheet without a backdrop can be read."""

from functools import cache
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon
from numpy.typing import NDArray

from processing.run import Run, as_plot_text
from processing.shared.base_map import base_features
from processing.tools.sheet_map.sheet import MARGIN_DEG, Sheet

WIDTHS_PT = {"limits": 1.3, "land": 2.6}  # by kind of feature


def draw_outlines(run: Run, axes: Axes, edge: Polygon, sheet: Sheet, crs: str) -> list[str]:
    """Gives the credit to print, if there was anything to draw."""
    box, is_drawn = sheet.box(MARGIN_DEG), False
    halo = [patheffects.withStroke(linewidth=3, foreground="0.3")]
    kinds, names, shapes = _features()
    for n in np.flatnonzero(shapely.intersects(shapes, shapely.box(*sheet.box()))):
        kind, parts = kinds[n], shapely.get_parts(shapely.clip_by_rect(shapes[n], *box))
        lines = [
            np.column_stack(run.geodesy.from_wgs84(lon, lat, crs))
            for lon, lat in (each.xy for each in parts)
        ]
        if kind == "name":
            style: dict[str, Any] = {"size": 15, "style": "italic", "path_effects": halo}
            x, y = lines[0][0]
            axes.text(x, y, as_plot_text(names[n]), color="w", ha="center", va="center", **style)
        else:
            # Light on dark, so that they show on any colour and are not taken for contours.
            for colour, more_pt in (("0.45", 0.8), ("w", 0)):
                drawn = LineCollection(lines, colors=colour, linewidths=WIDTHS_PT[kind] + more_pt)
                axes.add_collection(drawn).set(clip_path=edge, zorder=1)
        is_drawn = True
    credit = _(
        "White lines: coast, frontiers and municipalities, as a rough sketch. "
        "A name marks its municipality, not the town. © Instituto Geográfico Nacional, CC BY 4.0."
    )
    return [credit] * is_drawn


@cache
def _features() -> tuple[list[str], list[str], NDArray[np.object_]]:
    """Their kinds, names and shapes. There are none where the front end is not built."""
    kinds, names, shapes = [], [], []
    for file, kind in (("municipalities", "limits"), ("municipalities", "name"), ("spain", "land")):
        for name, shape in base_features(file, kind):
            kinds.append(kind)
            names.append(name)
            shapes.append(shape.boundary if kind == "land" else shape)
    return kinds, names, np.array(shapes, object)
