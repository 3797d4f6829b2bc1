"""One timed inversion, by the portal or by a peer. Imports are not timed; memory counts them."""

import importlib
import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.harness.measuring import peak_of_mb
from geophysics import ert as ert_numerics
from geophysics import least_squares
from geophysics import tem as tem_numerics
from geophysics.tem.inversion import RULE

LOOP = tem_numerics.Loop((100.0, 100.0))
TIMES_S, RAMP_S = np.geomspace(1e-5, 5e-3, 30), 50e-6
EARTH = [100, 10, 300], [30, 50]
ERROR = 0.03

Timing = tuple[float, float]  # CPU seconds, and the misfit in per cent


def _timed(invert: Callable[[], float]) -> Timing:
    for name in ("linalg", "optimize", "interpolate", "sparse", "special"):
        importlib.import_module(f"scipy.{name}")
    started_s = time.process_time()
    misfit = invert()
    return time.process_time() - started_s, misfit


def _decay(earth: tuple, seed: int = 0) -> np.ndarray:
    response = tem_numerics.System(LOOP, TIMES_S, RAMP_S).response(*earth)
    tem_numerics.loops.wavenumber_weights.cache_clear()  # so that the inversion pays for them
    return response * np.random.default_rng(seed).normal(1, ERROR, len(TIMES_S))


def _smooth_model(decay: np.ndarray) -> tem_numerics.Model:
    sweep = tem_numerics.Sweep(TIMES_S, decay, np.nan * decay, RAMP_S)
    gates = tem_numerics.choose_gates(LOOP, [sweep], tem_numerics.GateRule())
    return tem_numerics.smooth_model(LOOP, gates)


def tem(earth: tuple = EARTH, seed: int = 0) -> Timing:
    decay = _decay(earth, seed)
    return _timed(lambda: _smooth_model(decay).misfit_percent)


def tem_earths() -> Timing:
    random = np.random.default_rng(0)
    runs = [tem((10 ** random.uniform(0.5, 3, 3), random.uniform(10, 80, 2)), n) for n in range(40)]
    return statistics.median(e[0] for e in runs), statistics.median(e[1] for e in runs)


def simpeg() -> Timing:
    """Its responses and analytic derivatives, on the same layers and in the same iteration."""
    from simpeg import maps
    from simpeg.electromagnetics import time_domain

    decay = _decay(EARTH)
    thicknesses_m = _smooth_model(decay).thicknesses_m
    corners = 50.0 * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0], [-1, -1, 0]])
    receiver = time_domain.receivers.PointMagneticFluxTimeDerivative(np.zeros(3), TIMES_S, "z")
    ramp = time_domain.sources.PiecewiseLinearWaveform(np.array([-RAMP_S, 0]), np.array([1.0, 0]))
    source = time_domain.sources.LineCurrent([receiver], location=corners, waveform=ramp)
    simulation = time_domain.Simulation1DLayered(
        survey=time_domain.Survey([source]), thicknesses=thicknesses_m, rhoMap=maps.ExpMap(nP=30)
    )

    def evaluate(logs: np.ndarray) -> least_squares.Evaluation:
        response = simulation.dpred(logs)
        return least_squares.Evaluation(
            np.log(decay / np.abs(response)) / ERROR,
            lambda: simulation.getJ(logs) / response[:, None] / ERROR,
        )

    def invert() -> float:
        start, differences = np.full(30, np.log(30)), least_squares.layer_differences(30)
        fit = least_squares.smoothest_fit(evaluate, start, differences, RULE)
        return 100 * ERROR * least_squares.rms(fit.evaluation.residuals)

    return _timed(invert)


def ert(path: str, outliers: str, arrays: str) -> Timing:
    """As the tool does it, inside the portal. `arrays` receives the readings for the peer."""
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sigeof.settings")
    django.setup()
    from formats.source import Source
    from themes.items import Delivery
    from themes.methods.ert import computing, read
    from themes.methods.ert.spread import Spread

    (item,) = read(Delivery([Source(Path(path), Path(path).name)])).items
    profile = Spread.of(item.measurements).profile
    ground_m = profile.ground_m or ([0, 1], [0, 0])
    np.savez(arrays, x_m=profile.x_m, ohm=profile.resistance_ohm, ground_m=ground_m)

    def invert() -> float:
        found = computing.sections(
            item, drops_outliers=outliers == "drop", with_chargeability=False
        )
        return found[0][0].misfit_percent or 0

    return _timed(invert)


def ert_long() -> Timing:
    """Dipole-dipole readings over a cover of changing thickness, on rolling ground."""
    rows = [
        (x + a, x, x + a * (n + 1), x + a * (n + 2))
        for a in (1, 2, 3, 4, 6, 8)
        for n in range(1, 9)
        for x in range(256 - a * (n + 2))
    ]
    x_m, along_m = 5.0 * np.array(rows[:10_000]), 5.0 * np.arange(256)
    ground_m = along_m, 20 * np.sin(along_m / 150)
    mesh, quadrupoles = ert_numerics.mesh_for(x_m, ground_m)
    x, depth = mesh.elements_m
    earth = np.where(depth < 25 + 15 * np.sin(x / 60), 30.0, 400.0)
    ohm = ert_numerics.Solver(mesh, quadrupoles).resistances_ohm(earth)
    ohm *= np.random.default_rng(0).normal(1, ERROR, len(ohm))
    profile = ert_numerics.Profile(x_m, ohm, np.nan * ohm, ground_m)
    return _timed(lambda: 100 * ERROR * ert_numerics.invert(profile)[0].misfit)


def pygimli(arrays: str) -> Timing:
    """With its default mesh, λ = 20, and numerical geometric factors under topography."""
    import pygimli
    from pygimli.physics import ert as peer

    pygimli.utils.noCache(True)
    given, data = np.load(arrays), pygimli.DataContainerERT()
    x_m = given["x_m"].round(4)
    places = np.unique(x_m[np.isfinite(x_m)])
    heights = np.interp(places, *given["ground_m"])
    for place in zip(places, heights, strict=True):
        data.createSensor(place)
    data.resize(len(x_m))
    for name, column in zip("abmn", x_m.T, strict=True):
        data[name] = np.where(np.isnan(column), -1, np.searchsorted(places, column))
    data["valid"], data["err"] = np.ones(len(x_m)), np.full(len(x_m), ERROR)

    def invert() -> float:
        data["k"] = peer.createGeometricFactors(data, numerical=bool(heights.any()))
        data["rhoa"] = data["k"] * given["ohm"]
        manager = peer.ERTManager(data)
        manager.fop._core.setThreadCount(1)  # on two cores its default computes no derivatives
        manager.invert(lam=20)
        return manager.inv.relrms()

    return _timed(invert)


if __name__ == "__main__":
    runs = {each.__name__: each for each in (tem, tem_earths, simpeg, ert, ert_long, pygimli)}
    cpu_s, misfit = runs[sys.argv[1]](*sys.argv[2:])
    print(
        "\nFIGURES",
        json.dumps({"cpu_s": cpu_s, "misfit": misfit, "peak_mb": peak_of_mb(os.getpid())}),
    )
