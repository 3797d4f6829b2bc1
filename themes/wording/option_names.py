"""Messages name the command's options. The desk has fields instead, and a visitor has neither."""

import re
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

LABELS: dict[str, Any] = {
    "epsg": _("CRS (EPSG code)"),
    "file-epsg": _("CRS of single files"),
    "at": _("Position, where the files have none"),
    "null": _("Numbers that mean no value"),
    "encoding": _("Encoding"),
    "delimiter": _("Delimiter"),
    "decimal": _("Decimal mark"),
    "date-order": _("Dates"),
    "layer": _("Worksheet or layer"),
    "map": _("Columns and units"),
    "unit": _("Columns and units"),
    "campaign": _("Campaign number (IDTR)"),
    "name": _("Campaign name"),
    "title": _("Report title"),
    "year": _("Year"),
    "licence": _("Licence"),
    "set": _("Fields of the campaign"),
    "documents": _("Publish the reports too"),
    "public-sources": _("Publish the source files too"),
    "region": _("Region"),
    "replaces": _("New version of dataset"),
    "note": _("Note: what changed, and why"),
    "release-date": _("Hidden from visitors until"),
    "amends": _("Corrects dataset"),
    "remove": _("IDs of records to remove"),
    "ids": _("The column ID holds"),
    "skip-bad-rows": _("Leave out the bad rows"),
}
CHOICES: dict[str, Any] = {
    "mdy": _("month first"),
    "portal": _("this portal's IDs"),
    "source": _("the source's own numbers"),
}

_OPTION = r"(?<![^\s(])--([a-z][a-z0-9]*(?:-[a-z0-9]+)*)(?![\w=]|\.\w)"
_ASSIGNMENT = re.compile(
    r"(?<!\S)--(map|unit) ([^\s=]+)=(COLUMNA?\b|UNIT\b|UNIDAD\b|\.\.\.|(?=[\s.,;]|$))?( (?=--))?"
)
_WITH_VALUE = re.compile(
    _OPTION + r"(?: (IDTR|X,Y(?:,X2,Y2)?|mdy|portal|source|world|cp850|(?=-?\d)))?"
)
_CLAUSE_END = re.compile(r"(?<=[.;]) ")


def with_field_names(text: str, more_labels: Mapping[str, Any] | None = None) -> str:
    """`Give --epsg 4326` becomes `Give “CRS (EPSG code)”: 4326`."""
    labels = {**LABELS, **(more_labels or {})}

    def named(found: re.Match[str]) -> str:
        label, value = _quoted(labels.get(found[1], found[1])), found[2]
        if value in (None, "IDTR"):
            return label
        return f"{label}: {CHOICES.get(value, value.replace(',', '; '))}"

    return _WITH_VALUE.sub(named, _ASSIGNMENT.sub(_selector, text))


def without_advice(text: str) -> str:
    """For a visitor: what was done, but not which option would have done otherwise."""
    first, *later = _CLAUSE_END.split(text)
    # A sentence that compares with the typed position is a finding.
    kept = [c for c in later if not re.search(_OPTION, c) or re.search(r"--at .*\d m\b", c)]
    said = " ".join([first, *kept])
    return with_field_names(re.sub(";$", ".", said) if len(kept) < len(later) else said)


def _quoted(label: Any) -> str:
    return gettext("“{label}”").format(label=label)


def _selector(found: re.Match[str]) -> str:
    option, field, placeholder, joined = found.groups()
    name = gettext("Column of {field}") if option == "map" else gettext("Unit of {field}")
    label = _quoted(LABELS[option] if field in ("FIELD", "CAMPO") else name.format(field=field))
    if placeholder is None:
        return f"{label}: "
    if not placeholder and option == "map":
        label += ": " + gettext("no column")
    return f"{label}, " if joined else label
