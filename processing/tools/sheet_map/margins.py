"""What stands around a sheet's map: graticule, scale bar and notes."""

import textwrap
from collections.abc import Sequence

from django.utils.translation import gettext as _
from matplotlib import ticker
from matplotlib.axes import Axes

from processing.run import Run
from processing.tools.sheet_map.page import BOTTOM_MM, LEFT_MM, M_PER_MM, Page
from processing.tools.sheet_map.sheet import Sheet

MOST_TEXT_LINES = 10


def draw_graticule(run: Run, axes: Axes, sheet: Sheet, crs: str) -> None:
    axes.set_axis_on()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(ticker.MultipleLocator(2000))
        axis.set_major_formatter(lambda metres, _place: f"{metres / 1000:.0f}")
    axes.tick_params(labelsize=12, top=True, right=True)
    axes.grid(color="0.2", linewidth=0.3, alpha=0.4)
    west, south, east, north = sheet.box()
    for lon, side in ((west, "left"), (east, "right")):
        for lat, end, shift in ((south, "top", -4), (north, "bottom", 4)):
            x, y = run.geodesy.from_wgs84([lon], [lat], crs)
            text = f"{_sexagesimal(lat, 'NS')}  {_sexagesimal(lon, 'EW')}"
            style = {"textcoords": "offset points", "ha": side, "va": end, "size": 11}
            axes.annotate(text, (x[0], y[0]), (0, shift), **style)  # type: ignore[arg-type]


def _sexagesimal(degrees: float, hemispheres: str) -> str:
    minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
    return f"{minutes // 60}°{minutes % 60:02}′{seconds:02}″ {hemispheres[int(degrees < 0)]}"


def draw_scale(page: Page) -> None:
    kilometres = 5
    width_mm = kilometres * 1000 / M_PER_MM
    left = LEFT_MM + page.map_mm[0] - width_mm
    axes = page.axes(left, 44, width_mm, 3)
    axes.broken_barh([(each, 1) for each in range(0, kilometres, 2)], (0, 1), color="k")
    axes.set(xlim=(0, kilometres), ylim=(0, 1), yticks=[])
    axes.set_xticks(range(kilometres + 1), [*map(str, range(kilometres)), f"{kilometres} km"])
    axes.tick_params(labelsize=12)
    page.text(left + width_mm / 2, 52, _("Scale 1:50,000"), size=16, ha="center")


def note_lines(page: Page, notes: Sequence[str], most: int) -> list[str]:
    width = int((page.map_mm[0] - 120) / 2.5)
    return textwrap.wrap("  ".join(notes), width, max_lines=most, placeholder=" …")


def write_notes(page: Page, lines: Sequence[str], first_line: int = 0) -> None:
    for n, line in enumerate(lines, first_line):
        page.text(LEFT_MM, BOTTOM_MM - 17 - 5.5 * n, line, size=12)


def write_footnote(page: Page, text: str) -> None:
    page.text(LEFT_MM, 7.5, text, size=10)
