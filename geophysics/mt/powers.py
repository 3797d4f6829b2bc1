"""Signal and noise, from a band's cross-powers <Fi Fj*> in the order of `recording.NAMES`."""

import numpy as np

from geophysics.arrays import Complexes, Floats
from geophysics.mt.recording import NAMES

H, E, HZ, R = slice(0, 2), slice(2, 4), slice(4, 5), slice(5, 7)
MAX_SIGNAL_TO_NOISE = 1e6


def signal_to_noise(cross_powers: Complexes) -> dict[str, Floats]:
    """The ratio of powers in each channel (Gamble, Goubau and Clarke, 1979).

    The signal in E is the real diagonal of [E R][H R]⁻¹[H E], and likewise for the others; the
    rest is noise. Without a remote site H counts as free of noise, and has no ratio (NaN). The
    ratio is kept between 0 and 1e6, since chance can make either part negative.
    """
    has_remote = np.isfinite(cross_powers[:, -1, -1])[:, None]
    remote = [_predicted(cross_powers, *each) for each in ((H, E, R), (E, H, R), (HZ, H, R))]
    signal = np.hstack([*remote, _predicted(cross_powers, R, H, E)])
    alone = np.full_like(signal, np.nan)
    alone[:, 2:5] = _predicted(cross_powers, slice(2, 5), H, H)
    total = np.einsum("nii->ni", cross_powers).real
    signal = np.where(has_remote, signal, alone).clip(0, total)
    ratio = signal / np.maximum(total - signal, total / MAX_SIGNAL_TO_NOISE)
    return dict(zip(NAMES, ratio.T, strict=True))


def predicted_coherence(cross_powers: Complexes, name: str, transfer: Complexes) -> Floats:
    """|<F P*>|² / <F F*><P P*> between a channel and its prediction P = transfer · H: (n, 2)."""
    row = NAMES.index(name)
    shared = np.einsum("ni,ni->n", transfer, cross_powers[:, H, row])
    predicted = np.einsum("ni,nij,nj->n", transfer, cross_powers[:, H, H], transfer.conj()).real
    return np.abs(shared) ** 2 / (predicted * cross_powers[:, row, row].real)


def coherence(cross_powers: Complexes, first: str, second: str) -> Floats:
    """|<A B*>|² / <A A*><B B*>, from 0 to 1."""
    a, b = NAMES.index(first), NAMES.index(second)
    return np.abs(cross_powers[:, a, b]) ** 2 / (cross_powers[:, a, a] * cross_powers[:, b, b]).real


def _predicted(powers: Complexes, output: slice, source: slice, reference: slice) -> Floats:
    inverse = np.linalg.pinv(np.nan_to_num(powers[:, source, reference]))
    predicted = powers[:, output, reference] @ inverse @ powers[:, source, output]
    return np.einsum("nii->ni", predicted).real
