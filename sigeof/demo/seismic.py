"""Three crossing seismic lines over a faulted dome, as scans with navigation and as SEG-Y."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from formats.seismic import segy
from formats.seismic.navigation import Point
from geophysics.arrays import Floats
from sigeof.demo.campaign import DemoCampaign, Site

TRACE_COUNT, TRACE_SPACING_M, TRACES_A_SHOT = 241, 40, 10
SAMPLE_COUNT, INTERVAL_MS = 400, 4.0
WAVELET_HZ = 28
UNCONFORMITY_MS = 330
PIXELS_A_TRACE, PIXELS_A_SAMPLE = 10, 3


class _Line(NamedTuple):
    name: str
    x_m: Floats
    y_m: Floats
    shots: Floats
    samples: Floats

    def shot_points(self) -> list[Point]:
        rows = np.column_stack([self.shots, self.x_m, self.y_m])[::TRACES_A_SHOT]
        return [Point(*row) for row in rows.tolist()]


def _lines(site: Site) -> Iterator[_Line]:
    along_m = (np.arange(TRACE_COUNT) - TRACE_COUNT // 2) * TRACE_SPACING_M
    for n in range(site.count):
        heading = np.radians(20 + 180 * n / site.count)
        aside_m = 700 * (-1) ** n + 120 * np.sin(along_m / 1500 + n)
        east_m = along_m * np.sin(heading) + aside_m * np.cos(heading)
        north_m = along_m * np.cos(heading) - aside_m * np.sin(heading)
        shots = 101 + np.arange(TRACE_COUNT, dtype=np.float64)
        samples = _reflections(east_m, north_m, np.random.default_rng(n))
        yield _Line(f"DEMO-{n + 1:02}", site.x_m + east_m, site.y_m + north_m, shots, samples)


def _reflections(east_m: Floats, north_m: Floats, noise: np.random.Generator) -> Floats:
    """One earth for all lines, so they tie: folded beds cut by a fault, under a flat cover."""
    times_ms = np.arange(SAMPLE_COUNT) * INTERVAL_MS
    east_m, north_m = east_m[:, None], north_m[:, None]
    dome_ms = 260 * np.exp(-((east_m / 2600) ** 2) - (north_m / 1900) ** 2)
    throw_ms = 70 * (east_m + 0.3 * north_m > 1400 + 0.6 * times_ms)
    base_ms = UNCONFORMITY_MS + 0.008 * east_m
    is_cover = times_ms < base_ms
    bed_ms = np.where(is_cover, times_ms - base_ms, times_ms + dome_ms - throw_ms + 0.012 * north_m)
    beds = np.random.default_rng(1983)
    ages_ms = np.arange(-500, 2200.0)
    strengths = beds.laplace(size=len(ages_ms)) * (beds.random(len(ages_ms)) < 0.04)
    wavelet = ricker(np.arange(-60, 61.0))
    signal = np.interp(bed_ms, ages_ms, np.convolve(strengths, wavelet, "same"))
    signal = signal * np.where(is_cover, 0.5, 1) + 2.5 * ricker(times_ms - base_ms)
    hiss = noise.normal(0, 0.1, signal.shape)
    signal += np.apply_along_axis(np.convolve, 1, hiss, wavelet[:: int(INTERVAL_MS)], "same")
    return 1000 * signal * np.exp(-times_ms / 2000) * np.clip(times_ms / 80, 0, 1)


def ricker(times_ms: Floats, peak_hz: float = WAVELET_HZ) -> Floats:
    squared = (np.pi * peak_hz * times_ms / 1000) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def _write_scan(path: Path, line: _Line) -> None:
    """Variable area with timing lines, as sections were printed."""
    from PIL import Image, ImageDraw, ImageOps

    rows = np.arange(SAMPLE_COUNT * PIXELS_A_SAMPLE) / PIXELS_A_SAMPLE
    fine = np.array([np.interp(rows, np.arange(SAMPLE_COUNT), trace) for trace in line.samples])
    swing_px = np.repeat(fine.T, PIXELS_A_TRACE, axis=1) / fine.std() * PIXELS_A_TRACE / 1.5
    ink = np.arange(swing_px.shape[1]) % PIXELS_A_TRACE < swing_px
    ink[rows * INTERVAL_MS % 100 == 0] = True
    margin_px = 130
    sheet = ImageOps.expand(Image.fromarray(~ink), margin_px, fill=1)
    pen = ImageDraw.Draw(sheet)
    pen.text((margin_px, 20), f"{line.name}   SYNTHETIC STACK", fill=0, font_size=44)
    for n in range(0, TRACE_COUNT, 2 * TRACES_A_SHOT):
        place = (margin_px + n * PIXELS_A_TRACE, margin_px - 10)
        pen.text(place, f"{line.shots[n]:.0f}", fill=0, font_size=28, anchor="ms")
    for time_ms in range(0, int(SAMPLE_COUNT * INTERVAL_MS), 200):
        place = (margin_px - 15, margin_px + int(time_ms / INTERVAL_MS) * PIXELS_A_SAMPLE)
        pen.text(place, f"{time_ms / 1000:.1f} s", fill=0, font_size=28, anchor="rm")
    sheet.save(path, compression="group4", dpi=(300, 300))


def write_lines(folder: Path, site: Site) -> None:
    """The last line has no section."""
    navigation = ["LINEA,SP,X,Y,Z"]
    attributes = ["LINEA,IDEQUIPO,IDFRECUENCIA,IDCANALES,SITUACION,TIPO"]
    for n, line in enumerate(_lines(site), 1):
        for point in line.shot_points():
            z_m = 780 + 45 * np.sin(point.x / 1300) + 30 * np.cos(point.y / 900)
            navigation.append(f"{line.name},{point.shot:.0f},{point.x:.1f},{point.y:.1f},{z_m:.1f}")
        attributes.append(f"{line.name},Unknown,02,2D multi-channel,Tierra,S")
        if n < site.count:
            _write_scan(folder / f"{line.name}.tif", line)
    (folder / "navigation.csv").write_text("\n".join(navigation) + "\n")
    (folder / "attributes.csv").write_text("\n".join(attributes) + "\n")


def write_sections(folder: Path, site: Site) -> None:
    for line in _lines(site):
        text = segy.text_header(epsg=site.epsg, zone=None, line=line.name, notes=["SYNTHETIC DATA"])
        segy.write_segy(
            folder / f"{line.name}.sgy",
            line.samples,
            INTERVAL_MS,
            text=text,
            x_m=line.x_m,
            y_m=line.y_m,
            EnergySourcePoint=line.shots,
        )


CAMPAIGNS = (
    DemoCampaign(
        theme="seismic-lines",
        number=0,
        name="Sísmica Cuenca del Duero",
        year=1984,
        site=Site(392_000, 4_668_000, 3),
        write=write_lines,
    ),
    DemoCampaign(
        theme="seismic-segy",
        number=0,
        name="Sísmica La Bureba",
        year=1987,
        site=Site(468_000, 4_718_000, 3),
        write=write_sections,
    ),
)
