"""The part of a scan that holds the section, and the plot that shows what was made of it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

import numpy as np
from django.utils.translation import gettext as _

from formats.scans.image import WHITE, Page, Pixels
from geophysics.arrays import Floats
from geophysics.seismic.scanned_section import Frame, Ink, Strips
from processing.parameters import option_error
from processing.tools.section_to_segy import colours

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MARGIN_PX = 150  # holds the last trace's swing, and shows the corners in their surroundings
MAX_PIXELS = 600_000_000
PLOT_PX = 1400
CORNER_PX = 60
COLOUR_STEP_PX = 11

Positive = Literal["black", "white", "blue", "red"]


def corners_on(page: Page, numbers: tuple[float, ...]) -> Floats:
    """Two corners make an upright rectangle, and three a parallelogram."""
    if len(numbers) not in (4, 6, 8):
        message = _("Give x,y of four corners, clockwise from the top left; or of three, or two.")
        raise option_error("--corners", message)
    corners = np.reshape(numbers, (-1, 2))
    if len(corners) == 2:
        (left, top), (right, bottom) = corners
        corners = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
    elif len(corners) == 3:
        corners = np.vstack([corners, corners[0] + corners[2] - corners[1]])
    if (corners < -1).any() or (corners > (page.width_px, page.height_px)).any():
        message = _("A corner lies outside the image, which has {width} by {height} pixels.")
        raise page.source.error(message.format(width=page.width_px, height=page.height_px))
    return corners


def read_ink(page: Page, corners_px: Floats, positive: Positive | None) -> tuple[Ink, Frame]:
    """Stretched so that the paper, however grey, is 0 and the ink 255; or of two colours."""
    Frame(corners_px)
    left, top = np.maximum(corners_px.min(axis=0).astype(int) - MARGIN_PX, 0)
    size = page.width_px, page.height_px
    right, bottom = np.minimum(corners_px.max(axis=0).astype(int) + MARGIN_PX, size)
    if (right - left) * (bottom - top) > MAX_PIXELS:
        message = _("The section has more than {limit} megapixels.")
        raise page.source.error(message.format(limit=MAX_PIXELS // 10**6), _("Take it in parts."))

    window = left, top, right, bottom
    ink, coloured = np.empty((bottom - top, right - left), np.uint8), []
    frame = Frame(corners_px - (left, top))
    for rows, part in _parts(page, *window):
        grey = part.mean(axis=2) if part.ndim == 3 else part
        ink[rows] = grey if positive == "white" else WHITE - grey
        if part.ndim == 3:
            coloured.append(part[::COLOUR_STEP_PX, ::COLOUR_STEP_PX].reshape(-1, 3).copy())
    sample = np.concatenate(coloured) if coloured else None
    if positive in ("blue", "red"):
        if sample is None:
            raise page.source.error(_("The scan has no colours."), field="--positive")
        paper_colour = colours.paper_of(sample)
        for rows, part in _parts(page, *window):
            ink[rows] = colours.as_ink(part, paper_colour)
        return ink, frame
    if positive is None and sample is not None and colours.has_two_colours(sample):
        raise page.source.error(
            _("The section seems to be printed in two colours, one for each polarity."),
            _("Give --positive blue or red. If the colour is only annotation, give black."),
        )
    paper, black = np.percentile(ink[::7, ::7], (5, 99.5))
    if black > paper:
        levels = np.interp(np.arange(WHITE + 1), (paper, black), (0, WHITE)).astype(np.uint8)
        for row in ink:
            row[:] = levels[row]
    return ink, frame


def _parts(
    page: Page, left: int, top: int, right: int, bottom: int
) -> Iterator[tuple[slice, Pixels]]:
    first = 0
    for band in page.bands():
        part, start = (
            band[max(top - first, 0) : bottom - first, left:right],
            max(first - top, 0),
        )
        yield slice(start, start + len(part)), part
        first += len(band)
        if first >= bottom:
            return


def draw(
    figure: "Figure",
    ink: Ink,
    frame: Frame,
    samples: Strips,
    extent: tuple[float, float, float, float],
) -> None:
    """`extent` is the numbers of the left and right edges, then the last and first times."""
    from PIL import Image

    names = [_("Top left"), _("Top right"), _("Bottom right"), _("Bottom left")]
    panels = figure.subplot_mosaic("0123;SSTT", height_ratios=(1, 3))
    for n, (x, y) in enumerate(frame.corners_px):
        left, top = max(int(x) - CORNER_PX, 0), max(int(y) - CORNER_PX, 0)
        part, axes = ink[top : top + 2 * CORNER_PX, left : left + 2 * CORNER_PX], panels[str(n)]
        axes.imshow(part, "gray_r", vmin=0, vmax=WHITE)
        axes.plot(x - left, y - top, "r+", markersize=25)
        axes.set(title=names[n], xticks=[], yticks=[])
    step = max(max(ink.shape) // PLOT_PX, 1)
    small = np.asarray(Image.fromarray(ink).reduce(step))
    panels["S"].imshow(small, "gray_r", vmin=0, vmax=WHITE, aspect="auto")
    panels["S"].fill(*(frame.corners_px.T / step), fill=False, edgecolor="r")
    panels["S"].set(title=_("Scan"), xticks=[], yticks=[])
    shown = samples[:: max(len(samples) // PLOT_PX, 1)].T
    panels["T"].imshow(shown, "gray_r", vmin=-2.5, vmax=2.5, aspect="auto", extent=extent)
    panels["T"].set(title="SEG-Y", xlabel=_("Point of the navigation"), ylabel=_("Time (ms)"))
