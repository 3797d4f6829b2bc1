"""Which stations may share a map or a profile.

Relative gravity has the zero of its own survey, so it goes with nothing else. A station's
*datum* is a number that it shares with the stations of the same zero.
"""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats, Mask
from processing.run import Run
from processing.shared.gravity import fields
from processing.shared.tables import Readings
from themes.common_fields import IDTR
from themes.methods.gravity import CP

DATUM_FIELDS = (CP, IDTR)
ABSOLUTE = np.inf


def datums(relative: Mask, survey: Floats) -> Floats:
    return np.where(relative, survey, ABSOLUTE)


def datums_in(tables: Sequence[Readings]) -> Floats:
    """Rows without IDTR are of one survey for each table."""
    return np.concatenate(
        [
            datums(fields.is_relative(each), np.nan_to_num(each.numbers("IDTR"), nan=-number))
            for number, each in enumerate(tables, 1)
        ]
    )


def on_one_datum(
    datum: Floats, among: Mask, deciding: Mask | None = None
) -> tuple[Mask, list[str]]:
    """Which of the stations `among` to keep, and what to say of it.

    The absolute ones are kept if any is `deciding`; otherwise the survey that has most of those.
    """
    voters = datum[among & deciding] if deciding is not None else datum[among]
    found, counts = np.unique(voters if len(voters) else datum[among], return_counts=True)
    chosen = ABSOLUTE if ABSOLUTE in found or not len(found) else found[counts.argmax()]
    kept, notes = among & (datum == chosen), []
    if chosen != ABSOLUTE:
        notes.append(_("The stations' gravity is relative, so the anomaly's zero is arbitrary."))
    if left_out := int((among & ~kept).sum()):
        text = _("Stations of other surveys left out, as their zero differs: {count}.")
        if chosen == ABSOLUTE:
            text = _("Stations of relative gravity left out: {count}.")
        notes.append(text.format(count=left_out))
    return kept, notes


def keep_one_datum(run: Run, datum: Floats, among: Mask) -> Mask:
    """The same for a tool, whose user can level the surveys."""
    kept, notes = on_one_datum(datum, among)
    if (kept != among).any():
        notes[-1] += " " + _(
            "`merge` levels surveys that overlap. --map CP= keeps them as they are."
        )
    for note in notes:
        run.warn(note)
    return kept
