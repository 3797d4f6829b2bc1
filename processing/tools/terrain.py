"""Terrain corrections from a digital elevation model."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.arrays import Floats
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3
from geophysics.gravity.terrain import MERGE_WIDTHS, ZONE_RADII_M, Terrain, terrain_correction
from processing.parameters import parameter
from processing.run import Run
from processing.shared.gravity import fields, input_checks
from processing.shared.gravity.dem import PlacedDem, read_dem
from processing.shared.gravity.station_table import (
    draw_stations,
    read_one_table,
    rounded,
    warn_of_rows,
    with_code,
    write_stations,
)
from processing.shared.tables import Readings
from processing.tool import Input, Tool
from themes.fields import Label
from themes.methods.gravity import COORZ, CP

Zone = Literal["B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M", "O"]

SEA_WATER_G_CM3 = 1.03
OTHER_RADIUS_CODE = "3"
RADIUS_RANGE_M = (1, 167_000)
# A station's height may differ from the DEM's by this much, plus a fifth of a cell.
MISMATCH_M = 20


@dataclass(frozen=True, kw_only=True)
class Parameters:
    density_g_cm3: float = fields.density_parameter()
    zone: Zone = parameter(
        Label(
            "Last Hammer zone: M ends at 21.9 km, O at 166.7 km",
            "Última corona de Hammer: M llega a 21,9 km, y O a 166,7 km",
        ),
        default="M",
    )
    radius_m: float | None = parameter(
        Label("Radius, instead of the zone", "Radio, en lugar de la corona"),
        default=None,
        unit="m",
        valid=RADIUS_RANGE_M,
        option="radius",
    )
    near_zone: Zone = parameter(
        Label("Last zone of the near correction", "Última corona de la corrección próxima"),
        default="D",
    )
    near_radius_m: float | None = parameter(
        Label("Near radius, instead of the zone", "Radio próximo, en lugar de la corona"),
        default=None,
        unit="m",
        valid=RADIUS_RANGE_M,
        option="near-radius",
    )
    curvature: Literal["auto", "on", "off"] = parameter(
        Label(
            "The Earth's curvature; auto applies it if the radius passes zone M",
            "Curvatura terrestre; auto la aplica si el radio supera la corona M",
        ),
        default="auto",
    )
    sea: bool = parameter(
        Label("Cells below zero are sea floor", "Las celdas bajo cero son fondo marino"),
        default=True,
    )
    fit_ground: bool = parameter(
        Label(
            "Interpolate the DEM around each station, through its height",
            "Interpolar el MDT en torno a cada estación, pasando por su cota",
        ),
        default=True,
    )
    merge_blocks: bool = parameter(
        Label("Merge distant cells into blocks", "Agrupar en bloques las celdas lejanas"),
        default=True,
    )
    dem_epsg: int | None = parameter(Label("EPSG code of the DEM", "EPSG del MDT"), default=None)
    dem_layer: str | None = parameter(
        Label("Band or variable of the DEM", "Banda o variable del MDT"), default=None
    )

    @property
    def radii_m(self) -> tuple[float, float]:
        """The total and the near one."""
        total = self.radius_m or ZONE_RADII_M[self.zone]
        return total, min(self.near_radius_m or ZONE_RADII_M[self.near_zone], total)

    @property
    def is_curved(self) -> bool:
        beyond_hammer = self.radii_m[0] > 1.01 * ZONE_RADII_M["M"]
        return self.curvature == "on" or (self.curvature == "auto" and beyond_hammer)


def run(run: Run, given: Parameters) -> None:
    stations = read_one_table(run, "stations", TOOL.fields)
    input_checks.warn_of_heights(run, stations)
    radius_m, near_radius_m = given.radii_m
    placed = read_dem(run, stations, radius_m, given.dem_epsg, given.dem_layer)
    dem, column, row = placed
    on_dem = dem.contains(column, row)
    ground = np.where(on_dem, dem.height_at(np.nan_to_num(column), np.nan_to_num(row)), np.nan)
    own_height = stations.numbers("COORZ")
    height = np.where(np.isnan(own_height), ground, own_height)
    text = _("Stations without a height were put on the DEM.")
    warn_of_rows(run, stations, np.isnan(own_height) & ~np.isnan(height), text)

    rock = _correct(run, placed, height, given)
    if np.isnan(rock.total_mgal).all():
        raise FormatError(Problem(_("No station has a height, or lies where the DEM has one.")))
    unit = np.array(rock[:2])
    water = _water_mgal(run, placed, height, unit, given)
    cell_m = float(np.median(np.maximum(dem.cell_width_m, dem.cell_length_m)))
    if cell_m > near_radius_m:
        unit[0] = np.nan
        text = _("Cells of {cell:.0f} m miss the relief nearby, so there is no near correction.")
        run.warn(text.format(cell=cell_m))
    _warn_of_coverage(run, stations, rock, radius_m)
    if given.is_curved:
        run.warn(_("These corrections are for a curved Earth: give bouguer --slab spherical."))
    limit_m = MISMATCH_M + cell_m / 5
    text = _("Some heights are over {limit:.0f} m from the DEM's. Check positions and units.")
    warn_of_rows(run, stations, np.abs(height - ground) > limit_m, text.format(limit=limit_m))

    near, total = rounded(given.density_g_cm3 * unit + water)
    added = {"COORZ": own_height} if stations.has("COORZ") else {}
    added |= {"terrain_near_mgal": near, "terrain_total_mgal": total}
    for suffix, density in (("20", 2.0), ("267", STANDARD_DENSITY_G_CM3)):
        added[f"CORTP{suffix}"], added[f"CORTT{suffix}"] = rounded(density * unit + water)
    added |= {
        "dem_height_m": ground.round(2),
        "dem_reach_m": np.minimum(rock.reach_m, radius_m).round(1),
        "dem_holes_pct": (100 * rock.hole_area_m2 / (np.pi * radius_m**2)).round(4),
    }
    not_to_m = ~np.isclose(added["dem_reach_m"], ZONE_RADII_M["M"], rtol=0.01) & ~np.isnan(total)
    codes = {"CP": with_code(stations, OTHER_RADIUS_CODE, not_to_m)} if not_to_m.any() else {}
    write_stations(run, "terrain.csv", stations, added | codes)
    label = _("Terrain correction at {density:g} g/cm³ (mGal)").format(density=given.density_g_cm3)
    draw_stations(run, "terrain.png", stations.lon, stations.lat, total, label)
    run.summary = {
        "stations": len(stations),
        "stations_corrected": int((~np.isnan(total)).sum()),
        "radius_m": radius_m,
        "near_radius_m": near_radius_m,
        "curvature": given.is_curved,
        "terrain_median_mgal": float(np.nanmedian(total)),
        "terrain_max_mgal": float(np.nanmax(total)),
    }


def _correct(run: Run, placed: PlacedDem, height_m: Floats, given: Parameters) -> Terrain:
    return terrain_correction(
        *placed,
        height_m,
        *given.radii_m,
        curvature=given.is_curved,
        fit_ground=given.fit_ground,
        merge_widths=MERGE_WIDTHS if given.merge_blocks else np.inf,
        progress=lambda fraction: run.progress(fraction, _("Correcting the stations")),
    )


def _water_mgal(
    run: Run, placed: PlacedDem, height_m: Floats, rock_mgal: Floats, given: Parameters
) -> Floats | float:
    """The sea gives back a part of what is missing between its floor and its surface."""
    dem = placed.dem
    if not (given.sea and (dem.height_m < 0).any()):
        return 0.0
    run.warn(_("Cells below zero were taken as sea floor. --no-sea takes them as dry land."))
    filled = placed._replace(dem=replace(dem, height_m=np.maximum(dem.height_m, 0)))
    surface = np.array(_correct(run, filled, height_m, given)[:2])
    return np.where(height_m < 0, 0, SEA_WATER_G_CM3 * (surface - rock_mgal))


def _warn_of_coverage(run: Run, stations: Readings, found: Terrain, radius_m: float) -> None:
    text = _("Stations outside the DEM have no correction.")
    warn_of_rows(run, stations, np.isnan(found.total_mgal), text)
    text = _("The DEM is too small for a radius of {radius:.0f} m: see dem_reach_m.")
    warn_of_rows(run, stations, found.reach_m < radius_m, text.format(radius=radius_m))
    text = _("The DEM has holes, which count as level with the station: see dem_holes_pct.")
    warn_of_rows(run, stations, found.hole_area_m2 > 0, text)


TOOL = Tool(
    slug="terrain",
    title=Label("Terrain correction", "Corrección topográfica"),
    summary=Label(
        "Computes the near and total terrain corrections of gravity stations from a DEM.",
        "Calcula las correcciones topográficas próxima y total de las estaciones con un MDT.",
    ),
    inputs=[
        Input("stations", Label("Gravity stations", "Estaciones"), themes=("gravity",)),
        Input("dem", Label("Elevation model", "Modelo digital del terreno")),
    ],
    parameters=Parameters,
    outputs={
        "terrain.csv": Label(
            "the stations with their corrections, for bouguer",
            "las estaciones con sus correcciones, para bouguer",
        ),
        "terrain.png": Label("map of the total correction", "mapa de la corrección total"),
    },
    run=run,
    fields=(COORZ, CP),
)
