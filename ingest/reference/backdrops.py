"""Installing a backdrop, such as the geology, for visitors' sheet maps."""

from dataclasses import asdict
from pathlib import PurePosixPath

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from formats.grids.picture import read_picture
from formats.source import Source
from geodesy.territory import territory
from ingest.reference.elevation import RIM_POINTS, extent_of
from themes.models import Backdrop, StoredFile
from themes.references.installed import installed_geodesy

LONGEST_CREDIT = 300  # the foot of a map must also hold the campaigns' own


def add_backdrop(source: Source, epsg: int | None, credit: str) -> str:
    """It is kept as it came, beside the place that its header or its world file gave it."""
    warnings: list[str] = []
    if not territory().is_spain:
        raise source.error(_("A backdrop is for sheet maps, which only Spain's sheets have."))
    if not (picture := read_picture(source, warnings)):
        raise source.error(_("A backdrop is a GeoTIFF in colours, a palette or 8-bit greys."))
    if len(credit := " ".join(credit.split())) > LONGEST_CREDIT:
        message = _("Shorten --credit to {count} characters.").format(count=LONGEST_CREDIT)
        raise source.error(message)
    if not (crs := geodesy.normalise_crs(epsg) if epsg else picture.crs):
        raise source.error(_("The file declares no CRS."), _("Give --epsg."))
    layout = picture.layout
    steps = np.linspace(0, 1, RIM_POINTS)
    across, down = np.meshgrid(steps * layout.points - 0.5, steps * layout.rows - 0.5)
    x, y = (
        (first + step * across + row_step * down).ravel()
        for first, step, row_step in zip(
            layout.first_node, layout.point_step, layout.row_step, strict=True
        )
    )
    placed = installed_geodesy().to_wgs84(x, y, crs)
    extent = extent_of(placed.lon, placed.lat)
    sheets = [each for each in geodesy.all_sheets() if _overlap(each, **extent)]
    if not sheets:
        raise source.error(_("The picture lies on no 1:50,000 sheet."), _("Give --epsg."))
    picture.colours_at(x, y)  # a damaged file is refused now, and not at each visitor's map

    name, file = PurePosixPath(source.name).name, StoredFile.keep(source.path)
    installed, _is_new = Backdrop.objects.update_or_create(
        file=file, defaults={"name": name, "crs": crs, "layout": asdict(layout), **extent}
    )
    if credit:
        installed.credit = credit
        installed.save()
    elif not installed.credit:
        warnings.append(_("It has no credit: add it again with --credit to print one."))
    said = _("Installed the backdrop {name}. Sheets that it reaches: {count}.")
    return " ".join([said.format(name=name, count=len(sheets)), *warnings])


def _overlap(sheet: str, west: float, south: float, east: float, north: float) -> bool:
    box = geodesy.sheet_bounds(sheet)
    return west < box.east and east > box.west and south < box.north and north > box.south
