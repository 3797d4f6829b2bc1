"""The declaration of one documented field."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from functools import reduce
from typing import Any

import pyarrow as pa
from django.db import models
from django.db.models import Case, F, Func, Q, Value, When
from django.db.models.functions import Coalesce, NullIf
from django.utils.translation import get_language

OF_CAMPAIGN = "dataset__campaign__"


class Kind(StrEnum):
    INTEGER = "integer"
    NUMBER = "number"
    TEXT = "text"
    DATE = "date"  # stored as text, yyyy[-mm[-dd]], because many sources know only the year
    CODES = "codes"  # a set of one-digit codes, stored as text: "1; 3"


@dataclass(frozen=True)
class Label:
    """Words in both languages of the site. As a string, those of the active one."""

    en: str
    es: str

    def __str__(self) -> str:
        return self.es if (get_language() or "").startswith("es") else self.en


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    label: Label
    _: KW_ONLY
    unit: str = ""
    valid: tuple[float, float] | None = None
    aliases: str = ""  # other headings that mean it, best first, separated by spaces
    loose_aliases: str = ""  # headings that usually mean it; taken with a warning
    patterns: tuple[str, ...] = ()  # as aliases, but regexes of a heading's letters and digits
    unless: str = ""  # a regex: a heading or unit that it finds means something else
    # Set where its bare name has other meanings: the headings in whose company it has one of them.
    namesake_beside: str = ""
    looks_like: str = ""  # a regex, for a main measurement: no column that it finds may go unused
    typical: tuple[float, float] | None = None  # a column mostly within this comes first
    tidy: Callable[[pa.Array], pa.Array] | None = None  # mends cells before they are read
    measured: bool = False  # an observation: a dataset needs one, and the map can show it
    auxiliary: bool = False  # measured, but not enough for a dataset
    unit_if_small: str = ""  # the other usual unit, in which no value is above 1
    lookup: Any = ""  # where a field that is not stored comes from: an ORM path or expression
    fallback: Any = ""  # likewise, what stands in where the source gave nothing
    stands_for: "Field | None" = None  # whose value comes even before the fallback
    meanings: tuple[tuple[str, Label], ...] = ()  # of its codes
    names_files: bool = False  # its value is the stem of the record's files in downloads
    day_first: bool = False  # a date shown as dd-mm-yyyy

    @property
    def column(self) -> str:
        ascii_name = unicodedata.normalize("NFKD", self.name).encode("ascii", "ignore").decode()
        return re.sub(r"\W", "_", ascii_name.lower())

    @property
    def is_numeric(self) -> bool:
        return self.kind in (Kind.INTEGER, Kind.NUMBER)

    @property
    def campaign_attribute(self) -> str:
        """The campaign's attribute that stands in for an empty value, if one does."""
        path = self.fallback if isinstance(self.fallback, str) else ""
        return path.removeprefix(OF_CAMPAIGN) if path.startswith(OF_CAMPAIGN) else ""

    def value(self, datasets: Sequence[Any] = ()) -> Any:
        """The ORM expression that filters compare and lists are ordered by. Given the `datasets`
        of all the rows, what comes from them is as these instances have it."""
        if self.fallback:
            fallback = _reference(self.fallback, datasets)
            twin = [NullIf(self.stands_for.value(datasets), Value(""))] if self.stands_for else []
            return Coalesce(self.column, *twin, fallback, output_field=models.TextField())
        return _reference(self.lookup or self.column, datasets)

    def shown(self, datasets: Sequence[Any] = ()) -> Any:
        """The ORM expression of what tables and downloads hold."""
        if not self.day_first:
            return self.value(datasets)
        pattern, reversed_parts = Value(r"^(\d+)-(\d+)-(\d+)$"), Value(r"\3-\2-\1")
        return Func(
            self.value(datasets),
            pattern,
            reversed_parts,
            function="regexp_replace",
            output_field=models.TextField(),
        )

    def model_field(self) -> "models.Field[Any, Any]":
        classes = {Kind.INTEGER: models.BigIntegerField, Kind.NUMBER: models.FloatField}
        return classes.get(self.kind, models.TextField)(null=True, blank=True)

    def constraint(self) -> Q | None:
        if self.kind is Kind.DATE:
            return Q((f"{self.column}__regex", r"^\d{4}(-\d\d){0,2}$"))
        if self.valid is None:
            return None
        if self.kind is Kind.CODES:
            code = "[{:.0f}-{:.0f}]".format(*self.valid)
            return Q((f"{self.column}__regex", f"^{code}(; {code})*$"))
        return Q((f"{self.column}__range", self.valid))


def _reference(path: Any, datasets: Sequence[Any]) -> Any:
    if not isinstance(path, str):
        return path
    first, *rest = path.split("__")
    if first == "dataset" and len(datasets) == 1:  # a constant saves the joins
        return Value(reduce(getattr, rest, datasets[0]))
    own = [
        When(dataset_id=each.pk, then=Value(reduce(getattr, rest, each)))
        for each in (datasets if path.startswith(OF_CAMPAIGN) else ())
        if not each.campaign.is_as_stored
    ]
    return Case(*own, default=F(path), output_field=models.TextField()) if own else F(path)
