"""What a theme's physical check sees: values that are each in range may not fit together."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from geophysics.arrays import Floats
from themes.columns.findings import Remark
from themes.columns.mapping import Mapping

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
