"""A magnetometer that loses its signal writes a zero."""

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from processing.run import Run

LEAST_TOTAL_FIELD_NT = 15_000


def without_zeros(run: Run, field_nt: Floats) -> Floats:
    """Among anomalies a zero is real, and stays."""
    is_zero = field_nt == 0
    rest = field_nt[~is_zero & ~np.isnan(field_nt)]
    if not (is_zero.any() and len(rest) and np.median(rest) > LEAST_TOTAL_FIELD_NT):
        return field_nt
    text = _("Zeros among total fields, taken as no reading: {count}.")
    run.warn(text.format(count=int(is_zero.sum())))
    return np.where(is_zero, np.nan, field_nt)
