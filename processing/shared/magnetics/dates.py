"""A date given as a parameter."""

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.text.dates import parse_date
from processing.run import Run


def day_s(text: str, run: Run) -> float:
    """The Unix time at which a date begins."""
    try:
        iso = parse_date(text, run.options.read.date_order)
    except ValueError:
        iso = None
    if iso is None:
        raise FormatError(Problem(_("This is not a date."), _("Write yyyy-mm-dd."), value=text))
    return float(np.datetime64(iso, "s").astype(np.int64))
