"""Profiles across a buried channel, each with its model and outline."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from formats.profiles import bln, res2dinv, section_model
from geophysics import ert
from geophysics.arrays import Floats
from geophysics.resistivity.electrodes import geometric_factor_m
from sigeof.demo.campaign import DemoCampaign, Site

SPACING_M = 5.0
ELECTRODES = 48
LENGTH_M = SPACING_M * (ELECTRODES - 1)
STATIONS_M = np.linspace(0, LENGTH_M, ELECTRODES)
DEPTH_M = 42.0
APART_M = 400
PER_ROW = 3


def _ground_m(x: Floats, channel_m: float) -> Floats:
    return 612 + 0.03 * x - 7 * np.exp(-(((x - channel_m) / 55) ** 2))


def _earth(x: Floats, depth: Floats, channel_m: float) -> tuple[Floats, Floats]:
    """Decimal logarithm of resistivity, and chargeability: gravel in clay, over limestone."""
    gravel = np.exp(-((((x - channel_m) / 32) ** 2 + ((depth - 8) / 8) ** 2) ** 2))
    limestone = 1 / (1 + np.exp((20 + 0.05 * x - depth) / 2.5))
    return 1.35 + 1.1 * gravel + 1.5 * limestone, 2 + 9 * (1 - gravel) * (1 - limestone)


@cache
def _readings(channel_m: float) -> dict[str, Floats]:
    """Wenner-Schlumberger, from the forward solver."""
    first, a, n = np.array(
        [
            (first, a, n)
            for a, n in [(1, n) for n in range(1, 7)] + [(3, n) for n in range(2, 7)]
            for first in range(ELECTRODES - a * (2 * n + 1))
        ],
        dtype=float,
    ).T
    x = SPACING_M * (first[:, None] + a[:, None] * np.column_stack([0 * n, 2 * n + 1, n, n + 1]))
    mesh, quadrupoles = ert.mesh_for(x, (STATIONS_M, _ground_m(STATIONS_M, channel_m)))
    log_rho, charge = _earth(*mesh.elements_m, channel_m)
    solver = ert.Solver(mesh, quadrupoles)
    ohm, charged = (solver.resistances_ohm(10**log_rho / (1 - m)) for m in (0, charge / 1000))
    rho = ohm * geometric_factor_m(x[..., None])
    return {"X": x[:, 0], "A": a * SPACING_M, "N": n, "RHO": rho, "IP": 1000 * (1 - ohm / charged)}


def _survey(
    name: str, channel_m: float, with_ip: bool, random: np.random.Generator
) -> res2dinv.Survey:
    survey = res2dinv.Survey(name, SPACING_M, array=7, x_location=0)
    survey.columns = dict(_readings(channel_m))
    rho, charge = survey.columns["RHO"], survey.columns.pop("IP")
    survey.columns["RHO"] = rho * random.normal(1, 0.02, len(rho))
    if with_ip:
        survey.columns["IP"] = charge + random.normal(0, 0.15, len(rho))
        survey.polarisation = res2dinv.Polarisation("Chargeability", "msec", [0.02, 1.0])
    survey.topography = res2dinv.Topography(STATIONS_M, _ground_m(STATIONS_M, channel_m), False)
    return survey


def _write_model(path: Path, channel_m: float) -> None:
    x, depth = np.meshgrid(np.arange(0, LENGTH_M + 1, SPACING_M), np.linspace(0, DEPTH_M, 15))
    x, depth = x.ravel(), depth.ravel()
    log_rho, z = _earth(x, depth, channel_m)[0], _ground_m(x, channel_m) - depth
    model = section_model.Model(x, z, log_rho, "Elevation", "Log Resistivity")
    path.with_suffix(".dat").write_bytes(section_model.write(model))
    around = np.concatenate([x[:ELECTRODES], x[:ELECTRODES][-2::-1]])
    below = np.minimum(0.6 * np.minimum(around, LENGTH_M - around), DEPTH_M)
    below[:ELECTRODES] = 0
    outline = bln.Outline(around, _ground_m(around, channel_m) - below, bln.BLANKS_OUTSIDE)
    path.with_suffix(".bln").write_bytes(bln.write([outline]))


def write(folder: Path, site: Site) -> None:
    random = np.random.default_rng(70)
    ends = [("NOMBRE", "X", "Y", "X2", "Y2")]
    for number in range(site.count):
        name, channel_m = f"perfil{number + 1:03d}", 118 + 35 * (number % PER_ROW - 1)
        survey = _survey(name, channel_m, number % 2 == 0, random)
        (folder / f"{name}.dat").write_bytes(res2dinv.write(survey))
        _write_model(folder / f"{name}_R", channel_m)
        row, column = divmod(number, PER_ROW)
        start = complex(site.x_m, site.y_m) + APART_M * complex(column - 1, row - site.count // 6)
        end = start + LENGTH_M * np.exp(1j * random.normal(0.5, 0.15))
        x, y, x2, y2 = (f"{each:.2f}" for each in (start.real, start.imag, end.real, end.imag))
        ends.append((name, x, y, x2, y2))
    with (folder / "positions.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows(ends)


CAMPAIGNS = [
    DemoCampaign(
        theme="ert",
        number=0,
        name="Tomografía Tablas de Daimiel",
        year=2013,
        site=Site(441_000, 4_331_000, 9),
        write=write,
    )
]
