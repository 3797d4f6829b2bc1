"""The transient response of horizontal layers, and its derivatives.

The layers' reflection coefficient (Ward and Hohmann, 1988, section 4) is evaluated on one grid of
wavenumbers and Laplace variables. A vector sums it over the loop, and a matrix takes it to the
gates along a hyperbolic contour (Weideman and Trefethen, 2007).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Complexes, Floats
from geophysics.constants import MU0_H_M
from geophysics.errors import GeophysicsError
from geophysics.tem.loops import Loop, wavenumber_weights

RESISTIVITY_OHM_M = (0.1, 1e5)
WAVENUMBER_MARGINS = (0.03, 5.0)
# The contour is s = SCALE / latest time · (1 + sin(iu - ANGLE)), until exp(st) is exp(-DECAY).
CONTOUR_ANGLE, CONTOUR_STEP, CONTOUR_SCALE, CONTOUR_DECAY = 0.85, 0.24, 2.0, 16.0
# Earlier switchings of a bipolar square wave, a quarter of a period apart, by their sign. The
# last counts half, which is near the sum of all that follow.
EARLIER_SWITCHINGS = (-1, -1, 1, 0.5, -0.5)


class System:
    """A loop and its gates. Each gate's time counts from the end of a linear turn-off ramp.

    With a `frequency_hz` the current is a bipolar square wave, on for half of the time. With 0 it
    was steady before the turn-off.
    """

    def __init__(
        self, loop: Loop, time_s: ArrayLike, ramp_s: ArrayLike = 0, frequency_hz: ArrayLike = 0
    ) -> None:
        time, ramp, frequency = np.broadcast_arrays(np.atleast_1d(time_s), ramp_s, frequency_hz)
        if not (np.all(time > 0) and np.all(ramp >= 0) and min(loop.sides_m) > 0):
            raise GeophysicsError("The times and the loop's sides must be greater than zero.")
        quarter_s = np.divide(0.25, frequency, np.zeros(time.shape), where=frequency > 0)
        latest = (time + ramp + len(EARLIER_SWITCHINGS) * quarter_s).max()
        self._laplace, weights = _contour(time.min(), latest)
        waveform = _ramp_mean(ramp[:, None] * self._laplace)
        earlier = sum(
            sign * np.exp(n * quarter_s[:, None] * self._laplace)
            for n, sign in enumerate(EARLIER_SWITCHINGS, 1)
        )
        waveform += earlier * (quarter_s > 0)[:, None]
        self._to_gates = MU0_H_M * weights * waveform * np.exp(time[:, None] * self._laplace)
        self._span_s = time.min(), (time + ramp).max()
        first, last = np.log10(self._answering(*RESISTIVITY_OHM_M))
        self._wavenumbers, self._over_loop = wavenumber_weights(
            loop, int(np.floor(first)), int(np.ceil(last))
        )

    def response(self, resistivities_ohm_m: ArrayLike, thicknesses_m: ArrayLike) -> Floats:
        """In V/(A·m²), from the top layer down. The last layer has no thickness."""
        return self.linearised(resistivities_ohm_m, thicknesses_m)[0]

    def linearised(
        self, resistivities_ohm_m: ArrayLike, thicknesses_m: ArrayLike
    ) -> tuple[Floats, Callable[[], Floats]]:
        """The response, and a function that gives its derivatives (gate, parameter) by the
        logarithms of the resistivities and then of the thicknesses."""
        resistivities = np.asarray(resistivities_ohm_m, float)
        thicknesses = np.asarray(thicknesses_m, float)
        band = self._answering(resistivities.min(), resistivities.max())
        used = slice(*np.searchsorted(self._wavenumbers, band))
        wavenumber, over_loop = self._wavenumbers[used], self._over_loop[used].astype(complex)
        induction = MU0_H_M * self._laplace[:, None] / resistivities[:, None, None]
        # Upward through each layer, U ← u (1 - e) / (1 + e), with e the echo from its floor.
        surface = deepest = _root(wavenumber**2, induction[-1])
        layers = []
        for own_induction, thickness in zip(induction[-2::-1], thicknesses[::-1], strict=True):
            below, own = surface, _root(wavenumber**2, own_induction)
            damping, across = np.exp(-2 * thickness * own), np.reciprocal(own + below)
            echo = damping * (own - below) * across
            gain = np.reciprocal(1 + echo)
            surface = own * (2 * gain - 1)
            layers.append((own, below, damping, across, echo, gain))

        def slopes() -> Floats:
            reach = -2 * wavenumber / (wavenumber + surface) ** 2  # ∂r/∂U at each layer's top
            by_vertical, by_thickness = [], []
            for thickness, layer in zip(thicknesses, reversed(layers), strict=True):
                own, below, damping, across, echo, gain = layer
                by_echo = -2 * reach * gain * gain
                stretching = -2 * thickness * by_echo * echo
                through = 2 * by_echo * damping * across * across
                direct = reach * (2 * gain - 1) / own
                by_vertical.append((direct + through * below + stretching) @ over_loop)
                own_squared = own * own
                by_thickness.append(stretching * own_squared @ over_loop)
                reach = -through * own_squared
            by_vertical.append(reach / deepest @ over_loop)
            spectra = np.vstack([-0.5 * induction[..., 0] * by_vertical, *by_thickness])
            return np.ascontiguousarray((self._to_gates @ spectra.T).imag)

        reflection = (wavenumber - surface) / (wavenumber + surface)
        return (self._to_gates @ (reflection @ over_loop)).imag, slopes

    def _answering(self, least_ohm_m: float, most_ohm_m: float) -> Floats:
        """The wavenumbers that matter: at a time t, ground of ρ answers near √(μ0 / ρt)."""
        earliest, latest = self._span_s
        near = np.sqrt(MU0_H_M / np.array([most_ohm_m * latest, least_ohm_m * earliest]))
        return near * WAVENUMBER_MARGINS


def _root(square: Floats, induction: Complexes) -> Complexes:
    """√(square + induction), four times faster than numpy's, which guards the negative axis."""
    root = square + induction
    root.real = np.sqrt((np.abs(root) + root.real) / 2)
    root.imag = induction.imag / 2 / root.real
    return root


def _contour(earliest_s: float, latest_s: float) -> tuple[Complexes, Complexes]:
    """The upper half of the contour: f(t) = Im Σ weight · F(s) exp(st)."""
    scale = CONTOUR_SCALE / latest_s
    end = np.arccosh((1 + CONTOUR_DECAY / (scale * earliest_s)) / np.sin(CONTOUR_ANGLE))
    angle = 1j * np.arange(CONTOUR_STEP / 2, end + CONTOUR_STEP, CONTOUR_STEP) - CONTOUR_ANGLE
    return scale * (1 + np.sin(angle)), 1j * scale * np.cos(angle) * CONTOUR_STEP / np.pi


def _ramp_mean(exponent: Complexes) -> Complexes:
    """A ramp gives the step response's mean over its length: (exp(x) - 1) / x."""
    return np.divide(np.expm1(exponent), exponent, np.ones_like(exponent), where=exponent != 0)
