"""The keys and notes under a section."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from processing.subsurface.colours import hex_shades
from processing.subsurface.marks import BAR_COLOUR, Keys, faded, number
from processing.subsurface.section import Section
from processing.subsurface.sheet import INK, MUTED, Box, Line, Shape, Text

BAR_PX, SWATCH_PX, GAP_PX, ROW_PX, NOTE_PX = 190, 16, 14, 17, 13
MOST_ROCKS, LONGEST_NAME = 24, 40


def legend(
    section: Section, keys: Keys, notes: Sequence[str], left: float, right: float
) -> tuple[list[Shape], float]:
    """From y = 0 down, and how high it is."""
    shapes: list[Shape] = []
    start, x, y = left, left, 10.0
    if any(each.columns is not None for each in section.items):
        shapes += _colour_bar(keys, left)
        x = left + BAR_PX + 2 * GAP_PX
        start, x, y = (x, x, y) if right - x > BAR_PX else (left, left, y + 2.4 * ROW_PX)
    for fill, words in _entries(section, keys):
        text = Text(0, 0, words)
        width = text.width + (SWATCH_PX + 4) * (fill is not None)
        x, y = (start, y + ROW_PX) if x > start and x + width > right else (x, y)
        if fill == INK:
            shapes.append(Line([(x + 4 * n, y - 8 * (n % 2)) for n in range(5)], INK, 0.7))
        elif fill:
            shapes.append(Box(x, y - 9, x + SWATCH_PX, y + 1, fill, MUTED))
        shapes.append(text._replace(x=x + width - text.width, y=y))
        x += width + GAP_PX
    y = max(y, 38) + 2
    for note in notes:
        for words in textwrap.wrap(note, int((right - left) / Text(0, 0, "n").width)):
            shapes.append(Text(left, y := y + NOTE_PX, words, colour=MUTED))
    return shapes, y + 6


def _colour_bar(keys: Keys, left: float) -> Iterator[Shape]:
    yield Text(left, 10, f"{_('Resistivity')} (Ω·m)")
    edges = np.linspace(left, left + BAR_PX, len(hex_shades()) + 1)
    for n, colour in enumerate(hex_shades()):
        yield Box(edges[n], 15, edges[n + 1], 24, colour)
    for value in keys.resistivity.ticks():
        x = left + BAR_PX * float(keys.resistivity.share(value))
        yield from (Line([(x, 22), (x, 27)], INK, 0.6), Text(x, 37, number(value), "middle"))


def _entries(section: Section, keys: Keys) -> Iterator[tuple[str | None, str]]:
    models = [each.source.link for each in section.items if each.source.link]
    if models:
        yield faded(hex_shades()[8]), _("Faded: below the depth of investigation")
    if any(each.model.is_automatic for each in models):
        yield None, "* " + _("Automatic model")
    if any(each.model.is_poor or each.is_stale for each in models):
        yield None, "! " + _("Poor fit, or made for earlier readings")
    for (quantity, unit), scale in keys.bars.items():
        yield BAR_COLOUR, f"{capfirst(_(quantity))}: 0 – {number(scale.high)} {unit}"
    for unit, scale in keys.logs.items():
        how = " ({})".format(_("logarithmic")) * scale.is_log
        yield INK, f"{section.log}: {number(scale.low)} – {number(scale.high)} {unit}{how}"
    for name, colour in list(keys.rocks.items())[:MOST_ROCKS]:
        yield colour, name if len(name) <= LONGEST_NAME else name[:LONGEST_NAME] + "…"
    if (more := len(keys.rocks) - MOST_ROCKS) > 0:
        yield None, _("Other rocks, named in the table: {count}").format(count=more)
