"""What the report's figures share: their look, their numbers and their way onto the page."""

import unicodedata
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib import ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from PIL import Image as Pixels
from reportlab.lib.units import inch
from reportlab.platypus import Image

from processing.dossier.memory import give_back_memory
from processing.dossier.report.fonts import can_print, code_of
from processing.dossier.report.typesetting import (
    INK,
    MUTED,
    RULE,
    WIDTH_MM,
    Flowable,
    shortened,
)
from processing.dossier.wording import significant, without_controls

DPI = 200
FIGURES_HELD = 4  # each is full of cycles, which the collector is slow to reach
MM_PER_INCH = 25.4
LOG_STEPS = ((1, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
LOOK: Any = {
    "font.size": 6.8,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "grid.linewidth": 0.4,
    "legend.frameon": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
}

Placer = Callable[[Figure], Flowable]


def new_figure(height_mm: float, *, is_laid_out: bool = True) -> Figure:
    size_in = WIDTH_MM / MM_PER_INCH, height_mm / MM_PER_INCH
    return Figure(size_in, dpi=DPI, layout="constrained" if is_laid_out else None)


def placer(folder: Path) -> Placer:
    """Each figure waits on disk until its page is set."""
    numbers = count()

    def place(figure: Figure) -> Flowable:
        if (number := next(numbers)) % FIGURES_HELD == FIGURES_HELD - 1:
            give_back_memory()
        path, canvas = folder / f"{number}.png", FigureCanvasAgg(figure)
        canvas.draw()
        pixels = Pixels.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        pixels.save(path, compress_level=1)
        width_pt, height_pt = figure.get_size_inches() * inch
        figure.clear()
        del canvas.renderer  # or its pixels wait for the collector
        return Image(str(path), width_pt, height_pt, lazy=2)

    return place


def path_of(polygons: Any) -> Outline:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygons)))
    return Outline.make_compound_path(*(Outline(each.coords, closed=True) for each in rings))


def label(text: object, most: int = 60) -> str:
    signs = shortened(unicodedata.normalize("NFC", without_controls(str(text))), most)
    return "".join(each if can_print(each) else code_of(each) for each in signs)


def write_numbers(axis: Any, *, is_log: bool = False, most: int = 7) -> None:
    """Call it once the axis has its limits."""
    low, high = sorted(axis.get_view_interval())
    if is_log and high > 4 * low:
        decades = np.log10(high / low)
        steps = next(each for each in LOG_STEPS if len(each) * decades < most - 1 or not each[1:])
        axis.set_major_locator(
            ticker.LogLocator(subs=steps, numticks=most + 1 if most > 3 else most)
        )
        axis.set_minor_formatter(ticker.NullFormatter())
    else:
        axis.set_major_locator(ticker.MaxNLocator(most - 1, steps=[1, 2, 2.5, 5, 10]))
        axis.set_minor_locator(ticker.NullLocator())
    is_wide = is_log and not (low > 1e-4 and high < 1e6) and high > 10 ** (most / 2) * low
    axis.set_major_formatter(
        lambda value, _place: _power(value) if is_wide else _plain(value, high - low)
    )


def _plain(value: float, span: float) -> str:
    return significant(value if abs(value) > 1e-12 * span else 0, 8)


def _power(value: float) -> str:
    return "10" + str(round(np.log10(value))).translate(RAISED)
