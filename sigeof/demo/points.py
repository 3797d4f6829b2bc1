"""Gravity stations, rock samples, flight lines and a grid over the invented earth."""

from functools import partial
from pathlib import Path

import numpy as np

from geophysics.arrays import Floats
from sigeof.demo import geology
from sigeof.demo.campaign import DemoCampaign, Site
from sigeof.demo.geology import write_table

MAIN_FIELD_NT = 43_500
LINE_SPACING_M, READING_SPACING_M, NODE_SPACING_M = 500, 100, 300
FREE_AIR_LESS_SLAB_MGAL_PER_M = 0.3086 - 0.04193 * 2.67


def _scatter(site: Site, spacing_m: float) -> tuple[Floats, Floats, np.random.Generator]:
    """A sunflower's spiral, shaken and squeezed into an irregular outline."""
    random, index = np.random.default_rng(site.count), np.arange(site.count) + 0.5
    angle = index * np.pi * (3 - np.sqrt(5))
    radius_m = spacing_m * np.sqrt(index / np.pi) * (1 + 0.08 * np.sin(3 * angle + 1))
    shake = random.normal(0, spacing_m / 5, (2, site.count))
    x_m = site.x_m + 1.1 * radius_m * np.cos(angle) + shake[0]
    y_m = site.y_m + 0.9 * radius_m * np.sin(angle) + shake[1]
    return x_m.round(1), y_m.round(1), random


def _write_gravity(spacing_m: float, scope: int, folder: Path, site: Site) -> None:
    x_m, y_m, random = _scatter(site, spacing_m)
    height_m = geology.height_m(x_m, y_m).round(2)
    isostatic = 45 - 70 * np.exp(0.35 * geology.fabric(x_m, y_m, 160_000, 1, 2))
    local = -22 * geology.granite(x_m, y_m) + 4 * geology.fabric(x_m, y_m, 12_000, 4, 5)
    bouguer = isostatic + local + random.normal(0, 0.1, site.count)
    near = random.gamma(2, 0.05, site.count).round(3)
    total = (near + height_m / 900).round(3)
    sin2 = np.sin(np.radians(site.lon_lat(x_m, y_m)[1])) ** 2
    normal = 978_032.67715 * (1 + 0.001931851353 * sin2) / np.sqrt(1 - 0.0066943800229 * sin2)
    observed = bouguer + normal - FREE_AIR_LESS_SLAB_MGAL_PER_M * height_m - total * 2.67 / 2
    columns = {
        "COORX": x_m,
        "COORY": y_m,
        "COORZ": height_m,
        "GRABS": (observed - 979_000).round(3),
    }
    columns |= {"CORTP20": near, "CORTT20": total, "A1": bouguer.round(3)}
    write_table(folder / "stations.csv", {**columns, "IE": np.full(site.count, scope)})


def _write_samples(folder: Path, site: Site) -> None:
    x_m, y_m, random = _scatter(site, 3000)
    volcanic = geology.magnetic_anomaly_nt(x_m, y_m) > 50
    rock = np.where(
        geology.granite(x_m, y_m) > 0.5, 0, np.where(volcanic, 1, 2 + np.arange(site.count) % 2)
    )
    names = np.array(["Granito", "Basalto", "Pizarra", "Arenisca"])
    grain = np.array([2.64, 2.92, 2.76, 2.66])[rock] + random.normal(0, 0.025, site.count)
    porosity = np.array([0.012, 0.025, 0.035, 0.13])[rock] * random.lognormal(0, 0.3, site.count)
    matrix_m_s = np.array([5700, 6100, 4900, 5300])[rock]
    bulk = grain * (1 - porosity)
    columns = {
        "M": np.arange(site.count) + 1,
        "COORX": x_m,
        "COORY": y_m,
        "DR": grain.round(3),
        "DA": bulk.round(3),
        "AB": (100 * porosity / bulk).round(2),
        "PO": (100 * porosity).round(2),
        "V": (1 / (porosity / 1500 + (1 - porosity) / matrix_m_s)).round(),  # Wyllie's average
        "K": (np.array([8, 1500, 25, 4])[rock] * random.lognormal(0, 0.6, site.count)).round(1),
        "LL1": names[rock],
        "FECHA": np.datetime64("2004-05-03") + np.arange(site.count) // 12,
    }
    write_table(folder / "samples.csv", columns)


def _lattice(site: Site, dx_m: float, dy_m: float) -> tuple[Floats, Floats, Floats]:
    """About as wide as high. Also gives each point's column."""
    rows = max(round(np.sqrt(site.count * dx_m / dy_m)), 1)
    column, row = np.divmod(np.arange(site.count), rows)
    x_m = site.x_m + (column - column.max() // 2) * float(dx_m)
    return x_m, site.y_m + (row - rows // 2) * float(dy_m), column


def _write_flight(folder: Path, site: Site) -> None:
    x_m, y_m, line = _lattice(site, LINE_SPACING_M, READING_SPACING_M)
    x_m = (x_m + 15 * np.sin(y_m / 2500 + line)).round(1)
    clearance_m = 100 + 8 * np.sin(y_m / 900 + 2 * line)
    altitude_m = geology.height_m(x_m, y_m) + clearance_m
    columns = {"LINEA": 1000 + 10 * line, "X": x_m, "Y": y_m}
    columns |= {"MAG": (MAIN_FIELD_NT + geology.magnetic_anomaly_nt(x_m, y_m)).round(2)}
    columns |= {"RAD": clearance_m.round(1), "GPS": altitude_m.round(1)}
    days = np.datetime64("1997-03-10") + line.astype(int) // 15
    write_table(folder / "flight.csv", {**columns, **geology.radiometrics(x_m, y_m), "FECHA": days})


def _write_grid(folder: Path, site: Site) -> None:
    x_m, y_m, _column = _lattice(site, NODE_SPACING_M, NODE_SPACING_M)
    total = (MAIN_FIELD_NT + geology.magnetic_anomaly_nt(x_m, y_m)).round(2)
    write_table(
        folder / "grid.csv", {"X": x_m, "Y": y_m, "MAG": total, **geology.radiometrics(x_m, y_m)}
    )


def _gravity(
    number: int, name: str, year: int, site: Site, spacing_m: float, scope: int
) -> DemoCampaign:
    write = partial(_write_gravity, spacing_m, scope)
    return DemoCampaign(
        theme="gravity", number=number, name=name, year=year, site=site, write=write
    )


CAMPAIGNS = (
    _gravity(0, "Faja Pirítica", 1992, Site(190_000, 4_185_000, 2500), 1000, 1),
    _gravity(1, "Meseta", 1985, Site(440_000, 4_460_000, 20_000), 3200, 2),
    _gravity(2, "Cuenca del Ebro", 2009, Site(735_000, 4_610_000, 5000), 1500, 1),
    DemoCampaign(
        theme="petrophysics",
        number=0,
        name="Ossa-Morena",
        year=2004,
        site=Site(215_000, 4_245_000, 400),
        write=_write_samples,
    ),
    DemoCampaign(
        theme="flight-points",
        number=0,
        name="Vuelo Sierra Morena",
        year=1997,
        site=Site(310_000, 4_235_000, 40_000),
        write=_write_flight,
    ),
    DemoCampaign(
        theme="mag-grids",
        number=0,
        name="Malla Galicia",
        year=1994,
        site=Site(100_000, 4_750_000, 40_000),
        write=_write_grid,
    ),
)
