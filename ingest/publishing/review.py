"""A second look at a stored dataset, before it is published: what is valid, yet odd."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import Count, F, Max, Min, Q, QuerySet
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from themes.fields import Field
from themes.models import Dataset
from themes.query.selection import Selection, centre

SAMPLE_POINTS = 20_000
FENCE_IQR = 6  # interquartile ranges beyond a quartile; anomalies have long tails
LEAST_SPREAD_DEG = 0.002
FEWEST_FOR_FENCES = 5
EXAMPLES = 8


@dataclass(frozen=True)
class Finding:
    text: str
    ids: list[int]  # of the first few records


class Review:
    """Fences come from an even sample; every record is then tested against them."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.fields = [*dataset.theme.measured_fields, *dataset.theme.digitised[:1]]
        rows = Selection(dataset.theme, (dataset,)).rows()
        self.rows: QuerySet[Any] = rows.annotate(
            lon=centre(dataset.theme, "X"), lat=centre(dataset.theme, "Y")
        )
        count = min(dataset.row_count, SAMPLE_POINTS)
        # At random, because every nth node of a grid or a flight can fall into stripes.
        offsets = np.random.default_rng(0).choice(dataset.row_count, count, replace=False)
        chosen = self.rows.filter(id__in=(offsets + dataset.first_id).tolist())
        names = ["id", "lon", "lat", *(each.column for each in self.fields)]
        table = np.array(list(chosen.order_by("id").values_list(*names)), float).T
        self.sample: dict[str, Floats] = dict(zip(names, table, strict=True))

    def findings(self) -> list[Finding]:
        outliers = (finding for each in self.fields for finding in self._outliers(each))
        return [*self._off_the_rest(), *self._duplicates(), *outliers]

    def _off_the_rest(self) -> Iterator[Finding]:
        if self.dataset.row_count < FEWEST_FOR_FENCES:
            return
        quartiles = {name: np.percentile(self.sample[name], [25, 75]) for name in ("lon", "lat")}
        reach = FENCE_IQR * max(LEAST_SPREAD_DEG, *(np.ptp(each) for each in quartiles.values()))
        ranges = {
            f"{name}__range": (low - reach, high + reach) for name, (low, high) in quartiles.items()
        }
        yield from self._found(~Q(**ranges), _("Records far from the rest: {count}."))

    def _duplicates(self) -> Iterator[Finding]:
        places = self.rows.values("source_x", "source_y")
        shared = places.annotate(count=Count("id"), first=Min("id"), last=Max("id")).filter(
            count__gt=1
        )
        if count := shared.count():
            pairs = shared.order_by("first").values_list("first", "last")[: EXAMPLES // 2]
            text = _("Positions that several records share: {count}.").format(count=count)
            yield Finding(text, [each for pair in pairs for each in pair])

    def _outliers(self, field: Field) -> Iterator[Finding]:
        values = self.sample[field.column]
        if len(values := values[~np.isnan(values)]) < FEWEST_FOR_FENCES:
            return
        low, high = np.percentile(values, [25, 75])
        if (reach := FENCE_IQR * (high - low)) > 0:
            low, high = low - reach, high + reach
            outside = Q((f"{field.column}__lt", low)) | Q((f"{field.column}__gt", high))
            text = _("Outliers of {field}, beyond {low:.6g} to {high:.6g} {unit}: {count}.")
            yield from self._found(
                outside, text, field=field.name, low=low, high=high, unit=field.unit
            )

    def _found(self, condition: Q, text: str, **values: Any) -> Iterator[Finding]:
        rows = self.rows.filter(condition)
        if count := rows.count():
            ids = rows.order_by(F("id") + 0).values_list("id", flat=True)[:EXAMPLES]
            yield Finding(text.format(count=count, **values), list(ids))
