"""One valley, measured by every method. All readings come from the forward solvers, with noise.

The valley runs north. Gravels, sands and clays fill it, over limestone. `east_m` counts from its
axis. The section from (-2100, 0) to (2100, 0) passes every kind of record.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from formats.logs import las
from formats.profiles import res2dinv
from formats.seismic import segy
from formats.soundings import edi, temix, usf
from formats.text.fortran import dos_file
from geophysics import ert as ert_solver
from geophysics.arrays import Floats
from geophysics.gravity.polygons import Body, polygon_gravity
from geophysics.mt.layered import layered_impedance
from geophysics.resistivity.electrodes import geometric_factor_m
from sigeof.demo import mrs, mt, seismic, tem, ves, well_logs
from sigeof.demo.campaign import DemoCampaign, Site
from sigeof.demo.geology import write_table
from sigeof.demo.hydrocarbon_wells import WATER_SLOWNESS_US_FT

CENTRE_M = (524_000, 4_156_000)
HALF_WIDTH_M = 2100
CODES = np.array([0, 1, 3, 5])  # in `well_logs.ROCKS`, from the top down
ROCKS = [well_logs.ROCKS[each] for each in CODES]
POROSITY = np.array([each.porosity for each in ROCKS])
CLAY = np.array([each.clay for each in ROCKS])
OHM_M = 1 / (POROSITY**2 / well_logs.WATER_OHM_M + CLAY / well_logs.CLAY_OHM_M)
G_CM3 = POROSITY + (1 - POROSITY) * [each.grain_density_g_cm3 for each in ROCKS]
M_PER_S = 304_800 / (
    POROSITY * WATER_SLOWNESS_US_FT + (1 - POROSITY) * [each.grain_slowness_us_ft for each in ROCKS]
)
FREE_WATER_PERCENT = np.array([2.0, 18.0, 0.5, 1.5])  # what magnetic resonance sees
REGIONAL_MGAL = -95
ELECTRODES, SPACING_M, PROFILE_WEST_M = 36, 20.0, -1750


def ground_m(east_m: ArrayLike) -> Floats:
    return 820 + 45 * (np.asarray(east_m) / HALF_WIDTH_M) ** 2


def bases_m(east_m: ArrayLike) -> Floats:
    """The depths to the bases of the gravels, the sands and the clays, along the last axis."""
    fill = np.exp(-((np.asarray(east_m)[..., None] / 1300) ** 2))
    return np.cumsum([7, 3, 4] + fill * [3, 27, 85], axis=-1)


def layer_at(east_m: ArrayLike, depth_m: Floats) -> np.ndarray:
    return np.asarray((depth_m[..., None] > bases_m(east_m)).sum(axis=-1))


def _sites(
    prefix: str, site: Site, places_m: list[tuple[int, int]]
) -> Iterator[tuple[str, float, tuple[float, float, float], Floats]]:
    """Name, `east_m`, location and the layers' thicknesses."""
    for n, (east, north) in enumerate(places_m[: site.count], 1):
        location = (site.x_m + east, site.y_m + north, round(float(ground_m(east)), 1))
        yield f"{prefix}-{n:02d}", east, location, np.diff(bases_m(east), prepend=0)


def _rows(easts_m: range, *norths_m: int) -> list[tuple[int, int]]:
    return [(east, north + 30 * (-1) ** n) for north in norths_m for n, east in enumerate(easts_m)]


VES_PLACES = _rows(range(-1950, 2000, 650), 0, 1000)
TEM_PLACES = _rows(range(-975, 1700, 650), 0) + _rows(range(-1625, 1700, 650), 500, -500)


def write_ves(folder: Path, site: Site) -> None:
    random = np.random.default_rng(1)
    for name, _east, location, thicknesses in _sites("SEV", site, VES_PLACES):
        rho = ves.response(OHM_M, thicknesses) * random.normal(1, 0.015, len(ves.AB2_M))
        sounding = ves.sounding(name, location, site.epsg, rho, "2019-05-06", 0.0)
        (folder / f"{name}.usf").write_bytes(usf.write_ves(sounding))


def write_tem(folder: Path, site: Site) -> None:
    random = np.random.default_rng(2)
    for n, (name, _east, location, thicknesses) in enumerate(_sites("SDT", site, TEM_PLACES), 1):
        sweeps = tem.sweeps(tuple(OHM_M), tuple(thicknesses), random)
        sounding = tem.sounding(name, n, location, "13-05-2019", sweeps)
        (folder / f"{name}.tem").write_bytes(temix.write(sounding))


def write_mt(folder: Path, site: Site) -> None:
    random, hertz = np.random.default_rng(3), np.logspace(4.5, 1.5, 22)
    for name, _east, (x, y, z), thicknesses in _sites("AMT", site, [(-490, 60), (810, -70)]):
        response = layered_impedance(OHM_M, thicknesses, 1 / hertz)[:, None, None]
        variance = (0.02 * np.abs(response)) ** 2 * np.ones((2, 2))
        impedance = response * [[0, 1], [-1, 0]] + mt.noise(random, variance)
        sounding = edi.Sounding(
            name, hertz, impedance=impedance, impedance_variance=variance, elevation_m=z
        )
        sounding.longitude, sounding.latitude = np.ravel(site.lon_lat([x], [y]))
        (folder / f"{name}.edi").write_bytes(edi.write(sounding))


def write_ert(folder: Path, site: Site) -> None:
    """Wenner-Schlumberger, over the western edge."""
    first, a, n = np.array(
        [
            (first, a, n)
            for a, n in [(1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (2, 4), (3, 4)]
            for first in range(ELECTRODES - a * (2 * n + 1))
        ],
        dtype=float,
    ).T
    x = SPACING_M * (first[:, None] + a[:, None] * np.column_stack([0 * n, 2 * n + 1, n, n + 1]))
    stations = np.linspace(0, SPACING_M * (ELECTRODES - 1), ELECTRODES)
    heights = ground_m(PROFILE_WEST_M + stations).round(2)
    mesh, quadrupoles = ert_solver.mesh_for(x, (stations, heights))
    along, depth = np.broadcast_arrays(*mesh.elements_m)
    earth = OHM_M[layer_at(PROFILE_WEST_M + along, depth)]
    rho = ert_solver.Solver(mesh, quadrupoles).resistances_ohm(earth)
    rho *= geometric_factor_m(x[..., None]) * np.random.default_rng(4).normal(1, 0.015, len(x))
    survey = res2dinv.Survey("TE-01", SPACING_M, array=7, x_location=0)
    survey.columns = {"X": x[:, 0], "A": a * SPACING_M, "N": n, "RHO": rho}
    survey.topography = res2dinv.Topography(stations, heights, False)
    (folder / "TE-01.dat").write_bytes(res2dinv.write(survey))
    west, north = site.x_m + PROFILE_WEST_M, site.y_m + 15
    ends = f"TE-01,{west},{north},{west + stations[-1]},{north}"
    (folder / "positions.csv").write_bytes(dos_file(["NOMBRE,X,Y,X2,Y2", ends]))


def write_mrs(folder: Path, site: Site) -> None:
    random, kernel, positions = np.random.default_rng(5), mrs.kernel_nv(), ["NOMBRE,X,Y,Z (m)"]
    for name, east, location, _thicknesses in _sites("SRM", site, [(-160, -50), (1140, 40)]):
        layer = layer_at(east, mrs.MIDDLES_M)
        t2_ms = np.array([120.0, 200, 40, 300])[layer]
        mrs.write_set(folder, name, mrs.files(kernel, FREE_WATER_PERCENT[layer], t2_ms, random))
        positions.append(",".join(map(str, (name, *location))))
    (folder / "positions.csv").write_bytes(dos_file(positions))


def write_wells(folder: Path, site: Site) -> None:
    random = np.random.default_rng(6)
    for name, east, (x, y, z), thicknesses in _sites("Pozo", site, [(160, 20), (1460, -40)]):
        column = well_logs.Column(np.arange(1, thicknesses.sum() + 25, well_logs.STEP_M), random)
        column.codes = CODES[layer_at(east, column.depth_m)]
        well = las.Site(name=name, x_m=x, y_m=y, epsg=site.epsg, z_m=z, date="2019-06-03")
        log = well_logs.water_log(column, thicknesses[0])
        (folder / f"{name}.las").write_bytes(las.write_las(log, well))


def write_seismic(folder: Path, site: Site) -> None:
    """Reflections at normal incidence, from a line that crosses the valley at a slant."""
    east = np.linspace(-1300, 2100, 171)
    times_ms = np.arange(0, 160, 0.5)
    arrivals_ms = 2000 * np.cumsum(np.diff(bases_m(east), prepend=0) / M_PER_S[:-1], axis=1)
    impedance = G_CM3 * M_PER_S
    strengths = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    samples = seismic.ricker(times_ms[:, None] - arrivals_ms[:, None], 120) @ strengths
    samples += np.random.default_rng(7).normal(0, 0.005, samples.shape)
    text = segy.text_header(epsg=site.epsg, zone=None, line="BAZA-01", notes=["SYNTHETIC DATA"])
    x_m, y_m = site.x_m + east, site.y_m + 0.45 * (east - 490)
    segy.write_segy(folder / "BAZA-01.sgy", 1000 * samples, 0.5, text=text, x_m=x_m, y_m=y_m)


def write_gravity(folder: Path, site: Site) -> None:
    """The attraction of the fill, by its contrast with the limestone."""
    random = np.random.default_rng(8)
    east, north = (each.ravel() for each in np.mgrid[-2400:2401:120.0, -1200:1201:200.0])
    east, north = (np.array([east, north]) + random.uniform(-25, 25, (2, len(east)))).round(1)
    edge = np.linspace(-6000, 6000, 121)
    tops = ground_m(edge)[:, None] - np.column_stack([0 * edge, bases_m(edge)])
    outlines = (
        np.column_stack([[*edge, *edge[::-1]], [*tops[:, n], *tops[::-1, n + 1]]]) for n in range(3)
    )
    bodies = [Body(each, G_CM3[n] - G_CM3[-1]) for n, each in enumerate(outlines)]
    anomaly = polygon_gravity(bodies, np.column_stack([east, ground_m(east) + 0.5])).sum(axis=0)
    anomaly += REGIONAL_MGAL + random.normal(0, 0.02, len(east))
    columns = {"COORX": site.x_m + east, "COORY": site.y_m + north}
    write_table(
        folder / "stations.csv",
        {**columns, "COORZ": ground_m(east).round(2), "A1": anomaly.round(3)},
    )


def _campaign(theme: str, name: str, write: Callable[[Path, Site], None]) -> DemoCampaign:
    return DemoCampaign(
        theme=theme,
        number=5,
        name=f"{name} Valle de Baza",
        note="One invented geology, computed with the portal's forward solvers",
        year=2019,
        site=Site(*CENTRE_M, len(TEM_PLACES)),
        write=write,
        has_models=True,
    )


CAMPAIGNS = (
    _campaign("gravity", "Gravimetría", write_gravity),
    _campaign("ves", "SEV", write_ves),
    _campaign("tem", "SEDT", write_tem),
    _campaign("ert", "Tomografía", write_ert),
    _campaign("mt", "AMT", write_mt),
    _campaign("mrs", "SRM", write_mrs),
    _campaign("seismic-segy", "Sísmica", write_seismic),
    _campaign("well-logs", "Pozos", write_wells),
)
