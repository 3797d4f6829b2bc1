"""Broadband soundings on profiles across a sedimentary basin."""

from pathlib import Path

import numpy as np

from formats.soundings import edi
from geophysics.arrays import Complexes, Floats
from geophysics.mt.impedance import rotate_impedance, rotate_tipper
from geophysics.mt.layered import layered_impedance
from sigeof.demo.campaign import DemoCampaign, Site

FREQUENCY_HZ = np.logspace(3, -3, 43)
SPACING_M = 2500
PER_PROFILE = 9
STRIKE_DEG = 30


def noise(random: np.random.Generator, variance: Floats) -> Complexes:
    real, imaginary = random.normal(size=(2, *variance.shape)) * np.sqrt(variance / 2)
    return real + 1j * imaginary


def _sounding(name: str, across: float, random: np.random.Generator) -> edi.Sounding:
    """`across` runs from -1 to 1. The modes part at depth, where the basement is anisotropic."""
    thickness_m = [80, 300 + 1800 * (1 - across**2), 14_000]
    along_strike = np.zeros((len(FREQUENCY_HZ), 2, 2), complex)
    along_strike[:, 0, 1] = layered_impedance([90, 8, 300, 30], thickness_m, 1 / FREQUENCY_HZ)
    along_strike[:, 1, 0] = -layered_impedance([90, 8, 2500, 120], thickness_m, 1 / FREQUENCY_HZ)
    # The signal is weak in the dead band near 0.3 Hz, and long periods have few windows.
    relative = 0.01 + 0.05 * np.exp(-(np.log(FREQUENCY_HZ / 0.3) ** 2)) + 0.002 / FREQUENCY_HZ**0.5
    spread = np.ones((2, 2)) * (relative * np.abs(along_strike[:, 0, 1]))[:, None, None] ** 2
    impedance, variance = rotate_impedance(along_strike, spread, -STRIKE_DEG)
    arrow = np.zeros((len(FREQUENCY_HZ), 2), complex)
    arrow[:, 1] = 0.45 * across * (1 / (1 + 2j * FREQUENCY_HZ) - 1 / (1 + 200j * FREQUENCY_HZ))
    tipper, tipper_variance = rotate_tipper(arrow, np.outer(relative**2, [0.2, 0.2]), -STRIKE_DEG)
    return edi.Sounding(
        name,
        FREQUENCY_HZ,
        impedance=impedance + noise(random, variance),
        impedance_variance=variance,
        tipper=tipper + noise(random, tipper_variance),
        tipper_variance=tipper_variance,
        elevation_m=780 + 160 * across**2,
        info="Synthetic sounding: layered models along and across the strike, with noise.",
    )


def write(folder: Path, site: Site) -> None:
    random = np.random.default_rng(80)
    profile, place = np.divmod(np.arange(site.count), PER_PROFILE)
    across_m = (place - (PER_PROFILE - 1) / 2) * SPACING_M
    along_m = (profile - profile.mean()) * 2 * SPACING_M
    offset_m = (across_m + 1j * along_m) * np.exp(-1j * np.radians(STRIKE_DEG))
    longitude, latitude = site.lon_lat(site.x_m + offset_m.real, site.y_m + offset_m.imag)
    for n in range(site.count):
        sounding = _sounding(f"MT-{n + 1:03d}", 2 * place[n] / (PER_PROFILE - 1) - 1, random)
        sounding.longitude, sounding.latitude = longitude[n], latitude[n]
        sounding.head = {"ACQDATE": f"06/{13 + n // 2 % 17}/11"}
        (folder / f"{sounding.name}.edi").write_bytes(edi.write(sounding))


CAMPAIGNS = [
    DemoCampaign(
        theme="mt",
        number=0,
        name="MT Cuenca de Almazán",
        year=2011,
        site=Site(548_000, 4_590_000, 27),
        write=write,
    )
]
