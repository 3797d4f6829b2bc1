"""Exploration wells, each with two LAS files, a scanned log and a one-page report."""

import csv
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from formats.logs import las
from formats.measurements import Series
from sigeof.demo.campaign import DemoCampaign, Site
from sigeof.demo.well_logs import Column, log_of

STEP_M = 0.5
SPREAD_M = 9000
BRINE_OHM_M = 0.08
WATER_SLOWNESS_US_FT = 189
SCAN_WIDTH_PX = 600
YEAR = 1982


def _logs(rng: np.random.Generator) -> dict[str, list[Series]]:
    depth_m = np.arange(1200, rng.integers(1500, 1700), STEP_M)
    column = Column(depth_m, rng)
    porosity, clay = column.sensed("porosity"), column.sensed("clay")
    density = porosity + (1 - porosity) * column.sensed("grain_density_g_cm3")
    slowness = porosity * WATER_SLOWNESS_US_FT  # Wyllie's time average
    slowness += (1 - porosity) * column.sensed("grain_slowness_us_ft")
    depth = Series("DEPT", depth_m, "M", "Depth")
    gamma = Series("GR", column.noisy(column.sensed("gamma_api"), 0.06), "GAPI", "Gamma Ray")
    return {
        "DIL": [
            depth,
            gamma,
            Series("ILD", column.resistivity_ohm_m(BRINE_OHM_M, 7), "OHMM", "Induction Deep"),
            Series("SFL", column.resistivity_ohm_m(2 * BRINE_OHM_M, 3), "OHMM", "Focused"),
            Series("DT", column.noisy(slowness, 0.015), "US/F", "Delta-T"),
        ],
        "FDC": [
            depth,
            gamma,
            Series("CALI", column.noisy(8.5 + 1.5 * clay, 0.01), "IN", "Caliper"),
            Series("RHOB", column.noisy(density, 0.007), "G/CC", "Bulk Density"),
            Series("NPHI", column.noisy(porosity + 0.12 * clay, 0.04), "FRAC", "Neutron Porosity"),
        ],
    }


def _write_scan(path: Path, gamma_api: NDArray[np.float64]) -> None:
    from PIL import Image, ImageDraw

    sheet = Image.new("1", (SCAN_WIDTH_PX, 2 * len(gamma_api)), 1)
    pen = ImageDraw.Draw(sheet)
    for x in range(0, sheet.width, 60):
        pen.line([(x, 0), (x, sheet.height)])
    for y in range(0, sheet.height, 100):
        pen.line([(0, y), (sheet.width, y)])
    pen.line([(4 * value, 2 * step) for step, value in enumerate(gamma_api.tolist())], width=2)
    sheet.save(path, dpi=(200, 200))


def _write_report(path: Path, name: str, depth_m: float) -> None:
    from PIL import Image, ImageDraw

    page = Image.new("1", (827, 1169), 1)
    text = f"{name}: final report\n\nTotal depth {depth_m:.0f} m. Dry.\n\nSynthetic data."
    ImageDraw.Draw(page).multiline_text((90, 110), text, font_size=28)
    written = time.gmtime((YEAR - 1969.5) * 365.25 * 86_400)
    page.save(path, resolution=100, creationDate=written, modDate=written)


def write(folder: Path, site: Site) -> None:
    rng = np.random.default_rng(130)
    rows: list[tuple[object, ...]] = [("NOMBRE", "X", "Y", "OPERADOR", "LICENCIA")]
    for number in range(1, site.count + 1):
        name = f"Ejemplo A-{number}"
        east_m, north_m = rng.uniform(-SPREAD_M, SPREAD_M, 2).round().tolist()
        well = las.Site(name=name, x_m=site.x_m + east_m, y_m=site.y_m + north_m, epsg=site.epsg)
        rows.append((name, well.x_m, well.y_m, "Operador de ejemplo", "Ejemplo A"))
        own = folder / name
        own.mkdir()
        logs = _logs(rng)
        for tool, series in logs.items():
            content = las.write_las(log_of(series), replace(well, date=f"{YEAR}-06-21"))
            (own / f"{name} {tool}.las").write_bytes(content)
        depth, gamma = logs["DIL"][:2]
        _write_scan(own / f"{name} gamma ray.tif", gamma.numbers)
        _write_report(own / f"{name} final report.pdf", name, depth.numbers[-1])
    with (folder / "sondeos.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)


CAMPAIGNS = (
    DemoCampaign(
        theme="hydrocarbon-wells",
        number=0,
        name="Sondeos del Guadalquivir",
        year=YEAR,
        site=Site(290_000, 4_160_000, 3),
        write=write,
    ),
)
