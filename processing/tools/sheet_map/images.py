"""A sheet's georeferenced PNG images and their legends, in ED50 / UTM 30N."""

import textwrap
from pathlib import Path
from xml.sax.saxutils import escape

from django.utils.translation import gettext as _
from matplotlib.figure import Figure
from PIL import Image
from pyproj import CRS
from pyproj.crs import BoundCRS, CoordinateOperation  # type: ignore[attr-defined]
from pyproj.crs.coordinate_operation import ToWGS84Transformation

from geodesy import Region, region_of
from processing.run import Run
from processing.shared.colours import ColourScale
from processing.tools.sheet_map.layers import Layer
from processing.tools.sheet_map.sheet import Sheet

IMAGE_CRS = "EPSG:23030"
HELMERT_EPSG = 1632  # what places ED50 outside its grid
PIXEL_M = 50.0
LEGEND_PIXELS = (260, 800)  # across and down
LEGEND_GAP_M = 500
_DPI = 100


def write_images(
    run: Run, sheet: Sheet, layer: Layer, channel: str, whole: ColourScale, pixel_m: float = PIXEL_M
) -> None:
    """Series 00 has the colours of the `whole` grid, and series 50 those of the sheet alone."""
    pixels = sheet.pixels(run.geodesy, IMAGE_CRS, pixel_m)
    values = layer.on_sheet(run, sheet, pixels)
    if run.geodesy.lacks_grid(*sheet.outline(run.geodesy, "EPSG:4326")).any():
        run.warn(_("The ED50 grid is not installed, so the images may lie up to 7 m off."))
    crs = _declared_crs(run, sheet)
    west, east, south, north = pixels.extent
    quantity = "VMG" if channel == "MAG" else channel
    for series, scale, scope in (
        ("00", whole, _("Colours of the whole grid")),
        (
            "50",
            ColourScale.equalised(values),
            _("Colours of sheet {sheet}").format(sheet=sheet.label),
        ),
    ):
        name = f"{quantity}{series}_{sheet.code}.png"
        Image.fromarray(scale.rgba(values)).save(run.folder / f"H_{name}")
        _georeference(run.folder / f"H_{name}", crs, west, north, pixel_m)
        _draw_legend(run.folder / f"L_{name}", scale, layer, scope)
        legend_pixel_m = (north - south) / LEGEND_PIXELS[1]
        _georeference(run.folder / f"L_{name}", crs, east + LEGEND_GAP_M, north, legend_pixel_m)


def _declared_crs(run: Run, sheet: Sheet) -> CRS:
    """ED50 never reached the Canaries, so a GIS applies no shift there unless the file gives it."""
    crs, box = CRS(IMAGE_CRS), sheet.box()
    if region_of(box.west, box.south) is not Region.CANARIAS:
        return crs
    run.warn(
        _(
            "In the Canaries the images need the ED50 shift EPSG:1632, which their .aux.xml "
            "gives. A program that ignores it places them about 200 m off."
        )
    )
    shift = CoordinateOperation.from_epsg(HELMERT_EPSG).towgs84
    # Without its code, from which GDAL would rebuild the CRS and lose the shift.
    crs = CRS({key: value for key, value in crs.to_json_dict().items() if key != "id"})
    return BoundCRS(crs, "EPSG:4326", ToWGS84Transformation(crs.geodetic_crs, *shift))


def _draw_legend(path: Path, scale: ColourScale, layer: Layer, scope: str) -> None:
    figure = Figure(figsize=(LEGEND_PIXELS[0] / _DPI, LEGEND_PIXELS[1] / _DPI))
    figure.text(0.5, 0.98, textwrap.fill(layer.title, 24), ha="center", va="top", size=11)
    scale.add_bar(figure, layer.unit, cax=figure.add_axes((0.2, 0.08, 0.2, 0.8)))
    figure.text(0.5, 0.02, textwrap.fill(scope, 30), ha="center", size=9)
    figure.savefig(path, dpi=_DPI)


def _georeference(path: Path, crs: CRS, west_m: float, north_m: float, size_m: float) -> None:
    """A world file places the first pixel's centre. GDAL, QGIS and ArcGIS take the CRS from XML."""
    numbers = (size_m, 0, 0, -size_m, west_m + size_m / 2, north_m - size_m / 2)
    path.with_suffix(".pgw").write_text("".join(f"{each:.6f}\n" for each in numbers))
    wkt = escape(crs.to_wkt("WKT1_GDAL"))
    xml = f"<PAMDataset>\n  <SRS>{wkt}</SRS>\n</PAMDataset>\n"
    path.with_suffix(".png.aux.xml").write_text(xml, encoding="utf-8")
