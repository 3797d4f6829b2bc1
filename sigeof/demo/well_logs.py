"""Water boreholes in a layered basin, logged with the probes of SIGEOF's own example."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.logs import las
from formats.measurements import Series
from sigeof.demo.campaign import DemoCampaign, Site

STEP_M = 0.25
SPREAD_M = 6000
WATER_OHM_M = 12.0


class Rock(NamedTuple):
    name: str
    gamma_api: float
    porosity: float
    clay: float  # as a fraction
    grain_density_g_cm3: float
    grain_slowness_us_ft: float


ROCKS = (
    Rock("Gravas", 28, 0.24, 0.04, 2.65, 55.5),
    Rock("Arenas", 42, 0.28, 0.10, 2.65, 55.5),
    Rock("Limos", 75, 0.30, 0.40, 2.67, 62.0),
    Rock("Arcillas", 118, 0.32, 0.85, 2.70, 70.0),
    Rock("Margas", 82, 0.20, 0.50, 2.70, 60.0),
    Rock("Calizas", 18, 0.08, 0.02, 2.71, 47.5),
)
CLAY_OHM_M = 7.0


class Column:
    """Beds that turn from sands and clays to marls and limestones with depth."""

    def __init__(self, depth_m: NDArray[np.float64], rng: np.random.Generator) -> None:
        self.depth_m, self.rng = depth_m, rng
        thickness_m = depth_m[-1] - depth_m[0]
        bases_m = depth_m[0] + np.sort(rng.uniform(0, thickness_m, 17))
        beds = np.concatenate([rng.integers(0, 4, 10), rng.integers(3, 6, 8)])
        self.codes = beds[np.searchsorted(bases_m, depth_m)]

    def sensed(self, name: str, steps: int = 3) -> NDArray[np.float64]:
        """A property of the rocks, averaged over the length of a probe."""
        values = np.array([getattr(each, name) for each in ROCKS])[self.codes]
        padded = np.pad(values, steps // 2, mode="edge")
        return np.convolve(padded, np.ones(steps) / steps, "valid")

    def noisy(self, values: NDArray[np.float64], share: float) -> NDArray[np.float64]:
        return np.round(values * self.rng.normal(1, share, len(values)), 3)

    def resistivity_ohm_m(self, water_ohm_m: float, steps: int) -> NDArray[np.float64]:
        """Archie's law, with the clay as a parallel conductor."""
        pores = self.sensed("porosity", steps) ** 2 / water_ohm_m
        return self.noisy(1 / (pores + self.sensed("clay", steps) / CLAY_OHM_M), 0.02)


def log_of(series: list[Series]) -> las.Log:
    curves = [las.Entry(each.name, each.unit, "", each.description) for each in series]
    return las.Log(series, curves)


def _water_well(rng: np.random.Generator) -> las.Log:
    depth_m = np.arange(2, rng.integers(90, 220), STEP_M)
    return water_log(Column(depth_m, rng), rng.uniform(10, 30))


def water_log(column: Column, water_table_m: float) -> las.Log:
    depth_m = column.depth_m
    dry = np.where(depth_m < water_table_m, np.nan, 1)  # electrodes need water

    def normal(steps: int) -> NDArray[np.float64]:
        return dry * column.resistivity_ohm_m(WATER_OHM_M, steps)

    potential_mv = column.noisy(20 + 45 * column.sensed("clay", 7), 0.01)
    log = log_of(
        [
            Series("DEPT", depth_m, "M", "Profundidad"),
            Series("GR", column.noisy(column.sensed("gamma_api"), 0.07), "API", "Gamma Natural"),
            Series("SP", dry * potential_mv, "mV", "Potencial espontáneo"),
            Series("16N", normal(3), "ohmm", 'Resistividad normal corta, 16"'),
            Series("64N", normal(9), "ohmm", 'Resistividad normal larga, 64"'),
            Series("T", dry * column.noisy(15 + 0.03 * depth_m, 0.0005), "C", "Temperatura"),
            Series("TESTD", column.codes.astype(np.float64), "", "Descripción del testigo"),
        ]
    )
    log.lithology = {float(code): rock.name for code, rock in enumerate(ROCKS)}
    log.parameters = [las.Entry("TDL", "M", f"{depth_m[-1]:g}", "Profundidad total testificada")]
    return log


def write(folder: Path, site: Site) -> None:
    rng = np.random.default_rng(120)
    for number in range(1, site.count + 1):
        east_m, north_m = rng.uniform(-SPREAD_M, SPREAD_M, 2).round().tolist()
        well = las.Site(
            name=f"Piezómetro {number}",
            x_m=site.x_m + east_m,
            y_m=site.y_m + north_m,
            epsg=site.epsg,
            z_m=float(rng.integers(660, 720)),
            date=f"2004-05-{13 + number % 15}",
            area="Datos sintéticos",
        )
        (folder / f"piezometro-{number}.las").write_bytes(las.write_las(_water_well(rng), well))


CAMPAIGNS = (
    DemoCampaign(
        theme="well-logs",
        number=0,
        name="Piezómetros Mancha Oriental",
        year=2004,
        site=Site(585_000, 4_330_000, 12),
        write=write,
    ),
)
