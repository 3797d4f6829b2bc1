"""The count, extremes and ends of a column, gathered batch by batch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.utils.translation import gettext as _

from formats.nulls import SIGEOF_NULL, isolated_nulls
from formats.text.numbers import DecimalMark, as_text, parse_numbers


@dataclass
class _Tally:
    count: int = 0
    min: Any = None
    max: Any = None
    first: Any = None
    last: Any = None

    def add(self, values: pa.Array) -> None:
        if not len(values := values.drop_null()):
            return
        extremes = [*pc.min_max(values).as_py().values(), *([self.min, self.max][: 2 * self.count])]
        self.min, self.max = min(extremes), max(extremes)
        self.first = self.first if self.count else values[0].as_py()
        self.last = values[-1].as_py()
        self.count += len(values)


@dataclass
class ColumnSummary:
    """A column counts as numbers when most of its cells are."""

    unit: str | None
    _numbers: _Tally = field(default_factory=_Tally)
    _texts: _Tally = field(default_factory=_Tally)
    _not_numbers: int = 0
    _nulls: set[float] = field(default_factory=set)

    def add_values(self, values: pa.Array) -> None:
        if pa.types.is_string(values.type):
            self._texts.add(values)
            self._not_numbers += len(values)
        else:
            self._numbers.add(values.filter(pc.is_finite(values.cast("f8"))))

    def add_cells(self, cells: pa.Array, decimal: DecimalMark, nulls: Sequence[float]) -> None:
        values, bad = parse_numbers(cells, decimal)
        self._nulls.update(each for each in isolated_nulls(values) if each < -1000)
        values = np.where(np.isin(values, [SIGEOF_NULL, *nulls, *self._nulls]), np.nan, values)
        self._numbers.add(pa.array(values, from_pandas=True))
        self._not_numbers += int(bad.sum())
        if bad.any() or pa.types.is_string(cells.type):
            self._texts.add(as_text(cells))

    def warnings(self, name: str) -> Iterator[str]:
        for value in sorted(self._nulls - {SIGEOF_NULL}):
            text = _("{value:.12g} in {column} was not counted: it seems to mean no value.")
            yield text.format(value=value, column=name)

    def to_json(self) -> dict[str, Any]:
        if self._not_numbers > self._numbers.count:
            return {"unit": self.unit, **vars(self._texts), "min": None, "max": None}
        return {"unit": self.unit, **vars(self._numbers)}
