"""The unified data format of pyGIMLi and BERT: electrodes, readings, then the ground."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from geophysics.arrays import Floats

DECIMALS = 3  # pyGIMLi takes electrodes within a millimetre for one


def write(
    places_m: Floats,
    columns: Mapping[str, Floats],
    ground_m: Floats | None = None,
    comments: Sequence[str] = (),
) -> bytes:
    """`places_m` has x, y and z of A, B, M and N for each reading, with NaN at infinity.
    `ground_m` has x, y and z in rows. A missing value is 0, since NaN would cost its reading."""
    flat = places_m.reshape(-1, 3).round(DECIMALS) + 0.0
    is_near = np.isfinite(flat).all(axis=1)
    electrodes, which = np.unique(flat[is_near], axis=0, return_inverse=True)
    numbers = np.zeros(len(flat))  # from 1, and 0 at infinity
    numbers[is_near] = which.ravel() + 1
    values = np.nan_to_num(np.column_stack(list(columns.values())), posinf=0, neginf=0)
    lines = [
        *(f"# {' '.join(each.split())}" for each in comments),
        *_block("x y z", electrodes),
        *_block(f"a b m n {' '.join(columns)}", np.hstack([numbers.reshape(-1, 4), values])),
        *(["0"] if ground_m is None else _block("x y z", ground_m.round(DECIMALS))),
    ]
    return "".join(f"{each}\n" for each in lines).encode(errors="replace")


def _block(names: str, rows: Floats) -> Iterator[str]:
    yield from (str(len(rows)), f"# {names}")
    yield from ("\t".join(f"{each:.15g}" for each in row) for row in (rows + 0.0).tolist())
