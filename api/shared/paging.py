"""Pages by key: a cursor holds the last record's values, so no page counts those before it."""

import base64
import json
import math
from dataclasses import dataclass
from typing import Any

from django.db.models import F, Q
from django.db.models.lookups import Exact, GreaterThan, IsNull, LessThan
from django.utils.translation import gettext as _

from themes.common_fields import ID
from themes.fields import Field, Kind
from themes.query.distance import DISTANCE, distance_fields
from themes.query.filters import MAX_INTEGER, NOT_TEXT, FilterError
from themes.query.selection import Selection, digest, select_sql
from themes.theme import Theme

PAGE_OF_UNLIMITED_THEME = 10_000


def largest_page(theme: Theme) -> int:
    return theme.limit or PAGE_OF_UNLIMITED_THEME


def listed_fields(selection: Selection) -> list[Field]:
    return [*selection.theme.fields.values(), *distance_fields(selection)]


def piece_after(selection: Selection, after_id: int, size: int) -> Selection:
    """At least the next `size` records by id. The cost is the same anywhere in the selection."""
    return next(selection.pieces(size, after_id), selection.among([]))


def edition_of(selection: Selection, held: str | None) -> str:
    """For the `next` link. `held` is that of the page before, and is refused once its datasets
    have changed: the pages would mix two versions, or lack records. Later ones may be added."""
    ids = sorted(each.pk for each in selection.counts)
    editions = (_edition(ids[:count]) for count in range(len(ids), 0, -1))
    if held is not None and held not in editions:
        message = _("The selected data have changed since the first page. Start again from it.")
        raise FilterError({"edition": message})
    return _edition(ids)


def _edition(dataset_ids: list[int]) -> str:
    return digest(dataset_ids)[:8]


@dataclass(frozen=True)
class Key:
    field: Field
    descending: bool = False

    def order(self, selection: Selection) -> Any:
        value = self.field.value(selection.datasets)
        return value.desc(nulls_last=True) if self.descending else value.asc(nulls_last=True)

    def accepts(self, value: Any) -> bool:
        if value is None:
            return self.field != ID
        if self.field.kind is Kind.INTEGER:
            return type(value) is int and abs(value) <= MAX_INTEGER
        if self.field.kind is Kind.NUMBER:
            return type(value) is float and math.isfinite(value)
        return isinstance(value, str) and not NOT_TEXT.search(value)


@dataclass(frozen=True)
class Ordering:
    """Missing values come last in either direction, and ID settles ties."""

    keys: tuple[Key, ...]

    @classmethod
    def parse(cls, selection: Selection, text: str) -> "Ordering":
        keys: dict[str, Key] = {}
        fields = {each.name: each for each in listed_fields(selection)}
        for part in text.split(","):
            name = part.strip().removeprefix("-")
            if name == DISTANCE.name and name not in fields:
                raise FilterError({"ordering": _("To order by distance, give near as well.")})
            if name not in fields:
                message = _("Give field names, with - before those in descending order: {names}.")
                raise FilterError({"ordering": message.format(names=", ".join(fields))})
            keys.setdefault(name, Key(fields[name], part.strip().startswith("-")))
        keys.setdefault(ID.name, Key(ID))
        return cls(tuple(keys.values())[: list(keys).index(ID.name) + 1])

    def sql(self, selection: Selection, last: list[Any] | None, size: int, **extra: Any) -> str:
        """Every field of the records that follow the one whose keys are `last`."""
        columns = listed_fields(selection)
        if self.keys == (Key(ID),):
            return piece_after(selection, last[0] if last else 0, size).sql(columns, size, **extra)
        rows = selection.rows().filter(self._after(selection, last)) if last else selection.rows()
        by_id = (F("id") + 0).desc() if self.keys[-1].descending else F("id") + 0
        rows = rows.order_by(*(key.order(selection) for key in self.keys[:-1]), by_id)
        return select_sql(rows[:size], columns, selection.datasets, **extra)

    def _after(self, selection: Selection, last: list[Any]) -> Q:
        after, tied = Q(), Q()
        for key, value in zip(self.keys, last, strict=True):
            own = key.field.value(selection.datasets)
            if value is None:
                tied &= Q(IsNull(own, True))
                continue
            beyond = LessThan if key.descending else GreaterThan
            after |= tied & (Q(beyond(own, value)) | Q(IsNull(own, True)))
            tied &= Q(Exact(own, value))
        return after

    def write_cursor(self, query: str, last: list[Any]) -> str:
        """`query` identifies the filter and the order, so the cursor serves no other."""
        values = [
            float(value) if value is not None and key.field.kind is Kind.NUMBER else value
            for key, value in zip(self.keys, last, strict=True)
        ]
        return base64.urlsafe_b64encode(json.dumps([query, *values]).encode()).decode().rstrip("=")

    def read_cursor(self, query: str, cursor: str) -> list[Any]:
        try:
            made_for, *last = json.loads(base64.urlsafe_b64decode(cursor + "=="))
            pairs = zip(self.keys, last, strict=True)
            if made_for == query and all(key.accepts(value) for key, value in pairs):
                return last
        except (ValueError, TypeError, RecursionError):
            pass
        message = _(
            "This cursor does not belong to this filter and ordering. Follow `next`, and post "
            "the same body to it if the filter was posted."
        )
        raise FilterError({"cursor": message})
