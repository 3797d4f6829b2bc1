"""Times robust remote-reference processing of seven channels, and aurora's on the same series.

    python benchmarks/numerics/mt.py [--peer PYTHON] [--repeats N] [--exponent 21] [--no-tenfold]

PYTHON belongs to an environment that has aurora. Every run is a process of its own. The time is
that of the estimate, from series in memory (aurora: in its MTH5 file) and without imports, except
in the row of the whole command. Peak memory is the process's, with the series. The exit status
says whether the targets are met.
"""

import argparse
import json
import os
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

NAMES = ("hx", "hy", "hz", "ex", "ey", "rx", "ry")
RESISTIVITY_OHM_M = 100
NOISE_SHARE = 0.1
COUNTS_PER_UNIT = 1e3
COMPARED_BELOW_S = 1000
WANTED_SPEED_UP, MOST_MB, MOST_TENFOLD_RATIO = 10, 600, 12


def make_series(folder: Path, count: int) -> None:
    """A half-space at 1 Hz, with noise on every channel."""
    random = np.random.default_rng(1)
    frequency_hz = np.fft.rfftfreq(count)[1:]

    def source() -> np.ndarray:
        white = random.standard_normal(2 * len(frequency_hz)).view(complex)
        return white * np.sqrt(count) / np.maximum(frequency_hz, 1e-4) / 100

    x, y, impedance = source(), source(), np.sqrt(5j * RESISTIVITY_OHM_M * frequency_hz)
    parts = [(x, 1), (y, 1), (x, 0.25), (y, impedance), (x, -impedance), (x, 1), (y, 1)]
    for name, (signal, response) in zip(NAMES, parts, strict=True):
        spectrum = np.r_[0, response * (signal + NOISE_SHARE * source())]
        np.save(folder / name, np.fft.irfft(spectrum, count))


def make_logger_files(folder: Path) -> None:
    """The series as ATS files, with dipoles of 1 km and a flat calibration within."""
    for name in NAMES:
        counts = (np.load(folder / f"{name}.npy") * COUNTS_PER_UNIT).round().astype("<i4")
        rows = [] if name[0] == "e" else [(1e-9, 1000, 0), (10, 1000, 0)]
        header = bytearray(1024)
        struct.pack_into("<HHIfId", header, 0, 1024, 80, len(counts), 1, 10**9, 1 / COUNTS_PER_UNIT)
        header[0x26:0x28] = name.replace("r", "h").title().encode()
        struct.pack_into("<f", header, 0x48, 1000)
        struct.pack_into("<H", header, 0xB0, len(rows))
        table = b"".join(struct.pack("<3f20x", *each) for each in rows)
        site = folder / ("remote" if name[0] == "r" else "site")
        site.mkdir(exist_ok=True)
        (site / f"{name}.ats").write_bytes(header + table + counts.tobytes())


def run_ours(folder: Path, robust: bool = True) -> None:
    from geophysics import mt

    channels = [mt.Channel(name, np.load(folder / f"{name}.npy"), 1.0) for name in NAMES]
    segment = mt.Segment({each.name: each for each in channels})

    def estimate() -> tuple[np.ndarray, np.ndarray]:
        found = mt.transfer_functions([segment], mt.Settings(robust=robust))
        return found.period_s, found.impedance

    _timed(estimate)


def make_mth5(folder: Path) -> None:
    from mt_metadata.timeseries import Electric, Magnetic
    from mth5.mth5 import MTH5

    with MTH5(file_version="0.1.0") as archive:
        archive.open_mth5(folder / "pair.h5", "w")
        for station, names in (("site", NAMES[:5]), ("remote", NAMES[5:])):
            run = archive.add_station(station).add_run("001")
            for name in names:
                component, is_electric = name.replace("r", "h"), name[0] == "e"
                about = (Electric if is_electric else Magnetic)(component=component, sample_rate=1)
                samples, start = (
                    np.load(folder / f"{name}.npy"),
                    np.datetime64("2000-01-01T00:00:00"),
                )
                about.time_period.start = f"{start}+00:00"
                about.time_period.end = f"{start + len(samples) - 1}+00:00"
                about.measurement_azimuth = 90 if name[1] == "y" else 0
                about.units = "milliVolt per kilometer" if is_electric else "nanoTesla"
                kind = "electric" if is_electric else "magnetic"
                run.add_channel(component, kind, samples, "f8", channel_metadata=about)
            run.update_metadata()
            archive.get_station(station).update_metadata()


def run_aurora(folder: Path) -> None:
    """With its defaults: robust remote reference in EMTF's bands."""
    from aurora.config.config_creator import ConfigCreator
    from aurora.pipelines.process_mth5 import process_mth5
    from mth5.processing import KernelDataset, RunSummary

    summary, dataset = RunSummary(), KernelDataset()
    summary.from_mth5s([folder / "pair.h5"])
    dataset.from_run_summary(summary, "site", "remote")
    config = ConfigCreator().create_from_kernel_dataset(dataset)

    def estimate() -> tuple[np.ndarray, np.ndarray]:
        found = process_mth5(config, dataset)
        return np.asarray(found.period), np.asarray(found.impedance)

    _timed(estimate)


def _timed(estimate: Callable[[], tuple[np.ndarray, np.ndarray]]) -> None:
    cpu_s, wall_s = time.process_time(), time.perf_counter()
    period_s, impedance = estimate()
    figures = {"cpu_s": time.process_time() - cpu_s, "wall_s": time.perf_counter() - wall_s}
    rho_ohm_m = 0.2 * period_s * np.abs(impedance[:, [0, 1], [1, 0]].T) ** 2
    errors = rho_ohm_m[:, period_s < COMPARED_BELOW_S] - RESISTIVITY_OHM_M
    print("\nFIGURES", json.dumps(figures | {"error_ohm_m": np.sqrt(np.mean(errors**2)).item()}))


def measure(command: list[str], folder: Path) -> dict[str, float]:
    """The process's own figures, unless it prints finer ones."""
    started_s = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen(command, stdout=log, stderr=log, cwd=folder)
        _pid, status, usage = os.wait4(child.pid, 0)
        log.seek(0)
        output = log.read()
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{output[-2000:]}")
    figures = {
        "cpu_s": usage.ru_utime + usage.ru_stime,
        "wall_s": time.perf_counter() - started_s,
        "peak_mb": usage.ru_maxrss * 1024 / 1e6,
    }
    own = [line.split(" ", 1)[1] for line in output.splitlines() if line.startswith("FIGURES ")]
    return figures | (json.loads(own[0]) if own else {})


STEPS: dict[str, Callable[..., None]] = {
    "series": lambda folder, count: make_series(folder, int(count)),
    "ats": make_logger_files,
    "mth5": make_mth5,
    "robust": run_ours,
    "least-squares": lambda folder: run_ours(folder, robust=False),
    "aurora": run_aurora,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--peer", metavar="PYTHON", help="of an environment that has aurora")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--exponent", type=int, default=21, help="2 to this is the sample count")
    parser.add_argument("--tenfold", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--step", nargs="+", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.step:
        STEPS[given.step[0]](Path.cwd(), *given.step[1:])
        return 0
    with tempfile.TemporaryDirectory() as name:
        return int(not compare(Path(name), 2**given.exponent, given))


def compare(folder: Path, count: int, given: argparse.Namespace) -> bool:
    """Whether the targets are met."""

    def step(*words: str, python: str = sys.executable) -> list[str]:
        return [str(Path(python).absolute()), str(Path(__file__).resolve()), "--step", *words]

    def row(label: str, command: list[str]) -> tuple[float, float]:
        runs = [measure(command, folder) for _ in range(given.repeats)]
        median = {key: statistics.median(each[key] for each in runs) for key in runs[0]}
        error = f"{median['error_ohm_m']:12.2f}" if "error_ohm_m" in median else ""
        figures = "{cpu_s:8.2f}{wall_s:8.2f}{peak_mb:9.0f}".format(**median)
        print(f"{label:<36}{figures}{error}", flush=True)
        return median["cpu_s"], median["peak_mb"]

    print(f"7 channels of {count} samples, remote reference; medians of {given.repeats} runs")
    print(f"{'':<36}{'CPU, s':>8}{'wall, s':>8}{'peak, MB':>9}{'RMS, ohm-m':>12}")
    measure(step("series", str(count)), folder)
    measure(step("ats"), folder)
    ours_s, ours_mb = row("robust", step("robust"))
    is_met = ours_mb < MOST_MB
    row("least squares", step("least-squares"))
    sigeof = str(Path(sys.executable).with_name("sigeof"))
    row(
        "whole command, ATS to EDI and plot",
        [sigeof, "process", "mt", "site", "--remote", "remote", "-o", "out"],
    )
    if given.peer:
        measure(step("mth5", python=given.peer), folder)
        peer_s, _mb = row("aurora, robust", step("aurora", python=given.peer))
        print(f"aurora takes {peer_s / ours_s:.1f} times the CPU")
        is_met &= peer_s / ours_s >= WANTED_SPEED_UP
    if given.tenfold:
        measure(step("series", str(10 * count)), folder)
        longer_s, _mb = row("robust, ten times the samples", step("robust"))
        print(f"ten times the samples take {longer_s / ours_s:.1f} times the CPU")
        is_met &= longer_s / ours_s <= MOST_TENFOLD_RATIO
    return is_met


if __name__ == "__main__":
    sys.exit(main())
