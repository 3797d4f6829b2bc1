"""Magnetic resonance soundings over two aquifers, in resistive ground."""

from pathlib import Path

import numpy as np

from formats.text.fortran import dos_file
from geophysics.arrays import Floats
from sigeof.demo.campaign import DemoCampaign, Site

FIELD_T = 44.5e-6
INCLINATION_DEG = 55
GYROMAGNETIC_RAD_PER_S_T = 2.675e8
MAGNETISATION_A_PER_M_T = 3.287e-3  # of water at 293 K
LARMOR_HZ = GYROMAGNETIC_RAD_PER_S_T * FIELD_T / (2 * np.pi)
LOOP_DIAMETER_M = 100
DEAD_TIME_MS = 30
MOMENTS_A_MS = np.geomspace(100, 9000, 16).round()
EDGES_M = np.concatenate([[0], np.geomspace(2, 100, 16)]).round(1)
MIDDLES_M = (EDGES_M[1:] + EDGES_M[:-1]) / 2
SLICES = 6  # of each layer


def kernel_nv() -> Floats:
    """The signal of each layer, all water, for each moment: ω M ∫ b sin(γ b q / 2) dV."""
    radius = LOOP_DIAMETER_M / 2
    thicknesses = np.repeat(np.diff(EDGES_M) / SLICES, SLICES)
    z = (np.cumsum(thicknesses) - thicknesses / 2)[:, None, None]
    r = np.arange(0.5, 4 * radius)[None, :, None]
    angle = (np.arange(60) + 0.5) * np.pi / 60
    # Biot and Savart's law around the loop, for one ampere.
    weight = (
        2e-7 * np.pi * radius * (r**2 + radius**2 + z**2 - 2 * r * radius * np.cos(angle)) ** -1.5
    )
    radial = (weight * z * np.cos(angle)).mean(axis=2, keepdims=True)
    vertical = (weight * (radius - r * np.cos(angle))).mean(axis=2, keepdims=True)
    inclination = np.radians(INCLINATION_DEG)
    along = radial * np.cos(angle[5::10]) * np.cos(inclination) + vertical * np.sin(inclination)
    across = np.sqrt(radial**2 + vertical**2 - along**2)
    scale = 2 * np.pi * LARMOR_HZ * MAGNETISATION_A_PER_M_T * FIELD_T * 1e9
    kernel = []
    for moment in MOMENTS_A_MS / 1000:
        signal = across * np.sin(GYROMAGNETIC_RAD_PER_S_T * across * moment / 2) * 2 * np.pi * r
        kernel.append(signal.mean(axis=2).sum(axis=1) * thicknesses * scale)
    return np.reshape(kernel, (len(MOMENTS_A_MS), -1, SLICES)).sum(axis=2)


def _rows(*columns: Floats | float) -> list[str]:
    table = np.column_stack(np.broadcast_arrays(*columns))
    return ["".join(f"{each:12.5g}" for each in row) for row in table]


def _aquifers(random: np.random.Generator) -> tuple[Floats, Floats]:
    shallow = np.exp(-((np.log(MIDDLES_M / random.uniform(7, 12)) / 0.4) ** 2))
    deep = np.exp(-((np.log(MIDDLES_M / random.uniform(35, 55)) / 0.3) ** 2))
    water = 0.4 + random.uniform(5, 12) * shallow + random.uniform(4, 9) * deep
    return water, 70 + 90 * shallow + 190 * deep


def files(
    kernel: Floats, water: Floats, t2_ms: Floats, random: np.random.Generator
) -> dict[str, list[str]]:
    """The lines of each, by suffix. `water` is each layer's, in per cent."""
    observed = water * np.exp(-DEAD_TIME_MS / t2_ms)
    modelled = np.abs(kernel @ observed) / 100
    decay_ms = (np.abs(kernel) @ (water * t2_ms)) / (np.abs(kernel) @ water)
    count = len(MOMENTS_A_MS)
    noise = random.uniform(5, 12, count)
    amplitude = np.abs(modelled + random.normal(0, noise / 2))
    decay_ms *= random.normal(1, 0.04, count)
    frequency = LARMOR_HZ + random.normal(0, 0.3, count)
    phase = random.normal(0, 4, count) % 360
    numbers = np.arange(1.0, count + 1)
    mean = amplitude * decay_ms / 240 * (1 - np.exp(-240 / decay_ms))
    found = {
        "inp": [
            "Synthetic sounding",
            f"antenna 1 : {LOOP_DIAMETER_M}",
            "N q e t2 noise Udc freq phase",
            *_rows(
                numbers,
                MOMENTS_A_MS,
                amplitude,
                decay_ms,
                noise,
                MOMENTS_A_MS / 25,
                frequency,
                phase,
            ),
        ],
        "nov": [
            f"120 10 40 {DEAD_TIME_MS} 120 0 0 0 0 0 0",
            f"{len(MIDDLES_M)} {count} {INCLINATION_DEG} 50000 1 {LOOP_DIAMETER_M}",
            *_rows(EDGES_M[:-1], EDGES_M[1:], MIDDLES_M, observed, t2_ms, water, 0, 0, 0),
            *_rows(
                *(MOMENTS_A_MS, amplitude, modelled, decay_ms, frequency, phase, noise),
                *(mean, mean / noise, 30 * noise, *[0] * 9),
            ),
        ],
    }
    time_ms = np.arange(0.0, 240, 8)
    for n in range(count):
        envelope = amplitude[n] * np.exp(-time_ms / decay_ms[n])
        found[f"0{n + 1}"] = _rows(time_ms, envelope + random.normal(0, noise[n], len(time_ms)))
    return found


def write_set(folder: Path, name: str, lines_by_suffix: dict[str, list[str]]) -> None:
    (folder / name).mkdir()
    for suffix, lines in lines_by_suffix.items():
        stem = name if suffix == "nov" else "FileData"
        (folder / name / f"{stem}.{suffix}").write_bytes(dos_file(lines))


def write(folder: Path, site: Site) -> None:
    random = np.random.default_rng(90)
    kernel = kernel_nv()
    positions = ["NOMBRE,X,Y"]
    for n in range(site.count):
        name = f"SRM-{n + 1:02d}"
        east, north = random.uniform(-4000, 4000, 2)
        positions.append(f"{name},{site.x_m + east:.0f},{site.y_m + north:.0f}")
        write_set(folder, name, files(kernel, *_aquifers(random), random))
    (folder / "positions.csv").write_bytes(dos_file(positions))


CAMPAIGNS = [
    DemoCampaign(
        theme="mrs",
        number=0,
        name="SRM Los Arenales",
        year=2007,
        site=Site(372_000, 4_568_000, 8),
        write=write,
    )
]
