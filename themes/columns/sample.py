"""What a theme's physical check sees: values that are each in range may not fit together."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from formats.errors import Problem
from geophysics.arrays import Floats
from themes.columns.findings import Remark
from themes.columns.mapping import Mapping
from themes.columns.options import as_typed
from themes.fields import Field

# A batch of rows, by documented field name.
Values = dict[str, pa.Array]


@dataclass(frozen=True)
class Sample:
    """The first good rows of a table, and how its columns were understood."""

    mapping: Mapping
    values: Values
    lat: Floats

    def numbers(self, name: str) -> Floats:
        """In the field's unit. All NaN where it was not read."""
        if name not in self.values:
            return np.full(len(self.lat), np.nan)
        return np.asarray(self.values[name].to_numpy(zero_copy_only=False), np.float64)

    def mostly_above(self, name: str, limit: float) -> bool:
        numbers = self.numbers(name)
        return bool(2 * (numbers > limit).sum() > np.isfinite(numbers).sum())


Check = Callable[[Sample], Iterable[Remark]]


def require_main(fields: Sequence[Field], sample: Sample) -> Iterator[Problem]:
    """A survey must not load without its main measurement while a column looks like it."""
    mapping = sample.mapping
    for field in fields:
        is_settled = field.name in mapping.matches or field.name in mapping.options.columns
        if not is_settled and (headings := mapping.lookalikes(field)):
            message = _("No column was taken as {field} ({label}), but it may be in {columns}.")
            remedy = _(
                "Give --map {field}={column}, or --map {field}= to load the rest without it."
            )
            yield Problem(
                message.format(field=field.name, label=field.label, columns=", ".join(headings)),
                remedy.format(field=field.name, column=as_typed(headings[0])),
                mapping.table.source.name,
            )
