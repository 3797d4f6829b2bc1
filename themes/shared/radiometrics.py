"""What flight lines and grids of gamma-ray surveys share."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from formats.errors import Problem
from themes.columns.sample import Sample

RICHEST_ROCK_PERCENT = 15  # of potassium; pure orthoclase has 14


def refuse_counts(sample: Sample) -> Iterator[Problem]:
    match = sample.mapping.matches.get("POT")
    if match and match.unit_is_assumed and sample.mostly_above("POT", RICHEST_ROCK_PERCENT):
        message = _("No rock is so rich in potassium: these seem to be counts.")
        remedy = _(
            "Leave counts out with --map POT= and --map URA=, or insist with --unit POT=pct."
        )
        yield Problem(message, remedy, sample.mapping.table.source.name, field=match.column.name)
