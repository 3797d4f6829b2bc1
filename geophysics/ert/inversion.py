"""Sections of resistivity and chargeability that explain a profile."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geophysics.arrays import Floats, Indices, Mask
from geophysics.ert.forward import Solver
from geophysics.ert.mesh import Mesh
from geophysics.ert.readings import LEAST_READINGS, Profile, Verdict, mesh_for, too_few
from geophysics.least_squares import (
    Evaluation,
    Fit,
    Rule,
    recovered_shares,
    rms,
    scatter,
    smoothest_fit,
)

SMOOTH = Rule(smoothing=(4, 300), huber=5, tolerance=0.04, most_steps=10)
ROBUST = replace(SMOOTH, smoothing=(6, 1000), huber=2, blocky=True, tolerance=0.01)
BEYOND_THE_READINGS = np.log(1000)  # how far a cell may lie outside the apparent values
NOISIEST = 0.25  # the greatest stated error of a reading that is used
OUTLIER_SCATTERS = 7
LEAST_RATIO = 0.1  # of computed to measured, below which the logarithm goes on straight
LEAST_RECOVERED = 0.25

Respond = Callable[[Floats], tuple[Floats, Callable[[], Floats]]]


@dataclass(frozen=True)
class Section:
    """`values` and `is_resolved` are by cell of the mesh; the rest by reading."""

    mesh: Mesh
    values: Floats
    is_resolved: Mask
    computed: Floats  # resistances in ohm, or apparent chargeabilities
    verdict: Indices
    misfit: float  # root mean square over the readings used, in standard errors

    @property
    def reach_m(self) -> tuple[Floats, Floats]:
        """The x of the columns' sides between the outer electrodes, and the depth of investigation
        there."""
        mesh = self.mesh
        inner = slice(mesh.electrodes[0], mesh.electrodes[-1])
        depth_m = np.max(self.is_resolved[mesh.cell_of[inner]] * mesh.depth_m[1:], axis=1)
        ends_m = np.pad(depth_m, 1, "edge")
        return mesh.x_m[inner.start : inner.stop + 1], (ends_m[1:] + ends_m[:-1]) / 2


def invert(
    profile: Profile,
    error_floor: float = 0.03,
    *,
    robust: bool = False,
    drops_outliers: bool = True,
    chargeability: tuple[Floats, Floats] | None = None,
    progress: Callable[[], None] = lambda: None,
) -> tuple[Section, Section | None]:
    """The resistivity and, given apparent chargeabilities and their errors, the chargeability.

    What is fitted are apparent resistivities over the real topography: each resistance over that
    of uniform ground of 1 ohm·m. `progress` is called at each solution.
    """
    placed = profile.has_geometry
    mesh, quadrupoles = mesh_for(profile.x_m[placed], profile.ground_m)
    solver, rule = Solver(mesh, quadrupoles), ROBUST if robust else SMOOTH
    if not (drops_outliers or robust):
        rule = replace(rule, huber=np.inf)
    respond = _Responses(solver, progress)
    unit_ohm = respond.unit_ohm
    apparent, stated = profile.resistance_ohm[placed] / unit_ohm, profile.error[placed]
    verdict = np.select(
        [~(np.isfinite(apparent) & (apparent > 0)), stated > max(NOISIEST, error_floor)],
        [Verdict.NO_VALUE, Verdict.NOISY],
        Verdict.USED,
    )
    if (count := int((verdict == Verdict.USED).sum())) < LEAST_READINGS:
        raise too_few(count)
    data = _Data(apparent, np.fmax(stated, error_floor), verdict, is_logarithmic=True)
    resistivity = data.section(mesh, respond, rule, drops_outliers)
    resistivity, polarised = replace(resistivity, computed=resistivity.computed * unit_ohm), None
    if chargeability is not None:
        measured, errors = (each[placed] for each in chargeability)
        computed, slopes = respond(np.log(resistivity.values))
        shares = _scaled(slopes(), 1 / computed)
        del slopes
        polarised = _chargeability(
            resistivity, shares, measured, errors, error_floor, rule, drops_outliers
        )
    return _spread(resistivity, placed), polarised and _spread(polarised, placed)


class _Responses:
    """Apparent resistivities and their derivatives. The last solution is kept, and serves for any
    multiple of its model."""

    def __init__(self, solver: Solver, progress: Callable[[], None]) -> None:
        self._solver, self._progress = solver, progress
        self._logs = np.zeros(len(solver.mesh.boxes_m))
        self._solution = solver.linearised(np.exp(self._logs))
        self.unit_ohm = self._solution[0]

    def __call__(self, logs: Floats) -> tuple[Floats, Callable[[], Floats]]:
        self._progress()
        if np.ptp(logs - self._logs) > 1e-9:
            del self._solution  # it is large
            self._logs, self._solution = logs, self._solver.linearised(np.exp(logs))
        (ohm, slopes), scale = self._solution, np.exp(logs[0] - self._logs[0]) / self.unit_ohm
        return ohm * scale, lambda: _scaled(slopes(), scale)


def _chargeability(
    resistivity: Section,
    shares: Floats,
    measured: Floats,
    stated: Floats,
    error_floor: float,
    rule: Rule,
    drops_outliers: bool,
) -> Section | None:
    """An apparent chargeability is the cells' mean, each weighted by ∂ ln ρa / ∂ ln ρ (Seigel,
    1959). None where too few readings have one, or most are not positive."""
    verdict = np.where(np.isfinite(measured), resistivity.verdict, Verdict.NO_VALUE)
    usable = measured[verdict == Verdict.USED]
    if len(usable) < LEAST_READINGS or np.median(usable) <= 0:
        return None

    def respond(logs: Floats) -> tuple[Floats, Callable[[], Floats]]:
        cells = np.exp(logs).astype(shares.dtype)
        return (shares @ cells).astype(float), lambda: shares * cells

    errors = np.fmax(stated, error_floor * (np.abs(measured) + np.median(usable)))
    data = _Data(measured, errors, verdict, is_logarithmic=False)
    section = data.section(resistivity.mesh, respond, rule, drops_outliers)
    return replace(section, is_resolved=resistivity.is_resolved)


class _Data:
    """Errors are relative where the logarithms are fitted, and absolute otherwise."""

    def __init__(
        self, measured: Floats, errors: Floats, verdict: Indices, *, is_logarithmic: bool
    ) -> None:
        self.measured, self.errors, self.verdict = measured, errors, verdict
        self.is_logarithmic = is_logarithmic
        self.computed: dict[bytes, Floats] = {}  # by model, at every reading

    @property
    def used(self) -> Mask:
        return np.asarray(self.verdict == Verdict.USED)

    def section(self, mesh: Mesh, respond: Respond, rule: Rule, drops_outliers: bool) -> Section:
        differences, typical = mesh.differences(), np.log(np.median(self.measured[self.used]))
        span = np.log(np.percentile(self.measured[self.used & (self.measured > 0)], [1, 99]))
        rule = replace(rule, limits=(span[0] - BEYOND_THE_READINGS, span[1] + BEYOND_THE_READINGS))

        def fit_from(logs: Floats, smoothing: float | None = None) -> Fit:
            return smoothest_fit(
                lambda model: self._evaluate(model, respond), logs, differences, rule, smoothing
            )

        fit = fit_from(np.full(len(mesh.boxes_m), typical))
        residuals = fit.evaluation.residuals
        is_wild = np.abs(residuals) > OUTLIER_SCATTERS * scatter(residuals)
        if drops_outliers and is_wild.any():
            self.verdict[np.flatnonzero(self.used)[is_wild]] = Verdict.OUTLIER
            logs, smoothing = fit.model, fit.smoothing
            del fit
            fit = fit_from(logs, smoothing)
        return Section(
            mesh,
            np.exp(fit.model),
            _resolved(mesh, fit, replace(rule, blocky=False))
            if self.is_logarithmic
            else mesh.is_shown,
            self.computed[fit.model.tobytes()],
            self.verdict,
            rms(fit.evaluation.residuals),
        )

    def _evaluate(self, logs: Floats, respond: Respond) -> Evaluation:
        used = self.used
        self.computed[logs.tobytes()], slopes = respond(logs)
        computed, measured = self.computed[logs.tobytes()][used], self.measured[used]
        residuals, scale = measured - computed, np.ones(len(measured))
        if self.is_logarithmic:
            held = np.maximum(computed, LEAST_RATIO * measured)
            residuals, scale = np.log(measured / held) + 1 - computed / held, 1 / held
        weights, rows = 1 / self.errors[used], slice(None) if used.all() else used
        return Evaluation(weights * residuals, lambda: _scaled(slopes()[rows], weights * scale))


def _scaled(slopes: Floats, by_reading: Floats) -> Floats:
    """In place, because the matrix is large."""
    slopes *= by_reading[:, None].astype(slopes.dtype)
    return slopes


def _resolved(mesh: Mesh, fit: Fit, rule: Rule) -> Mask:
    """Where the fit would bring back enough of a body around the cell, as wide as the cell is
    deep and two thirds as thick; and all cells above such a one."""
    from scipy.sparse import csr_array

    x_m, depth_m = mesh.centres_m
    # The last layer shown is not tried, because its bodies would be cut short.
    shown = np.flatnonzero(mesh.is_shown & (depth_m < depth_m[mesh.is_shown].max()))
    bodies = []
    for cell in shown:
        size_m = max(depth_m[cell], 1.5 * mesh.spacing_m)
        is_near = mesh.is_shown & (np.abs(x_m - x_m[cell]) <= 0.51 * size_m)
        bodies.append(np.flatnonzero(is_near & (np.abs(depth_m - depth_m[cell]) < size_m / 3)))
    starts = np.cumsum([0, *map(len, bodies)])
    marks = csr_array((np.ones(starts[-1]), np.concatenate(bodies), starts), (len(shown), len(x_m)))
    is_seen = np.zeros(len(x_m), bool)
    is_seen[shown] = recovered_shares(fit, mesh.differences(), rule, marks) >= LEAST_RECOVERED
    is_above = np.logical_or.accumulate(is_seen[mesh.cell_of][:, ::-1], axis=1)[:, ::-1]
    cells = mesh.cell_of.ravel()
    return np.asarray(2 * np.bincount(cells, is_above.ravel()) >= np.bincount(cells))


def _spread(section: Section, placed: Mask) -> Section:
    """Over all of the profile's readings."""
    computed = np.full(len(placed), np.nan)
    verdict = np.full(len(placed), Verdict.NO_GEOMETRY.value)
    computed[placed], verdict[placed] = section.computed, section.verdict
    return replace(section, computed=computed, verdict=verdict)
