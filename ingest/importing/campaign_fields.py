"""What a row of the table of campaigns says of the campaign itself."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError

from formats.source import Source
from ingest.importing.sheets import Cells, take
from ingest.options import IngestOptions
from themes.models import Campaign

HEADINGS = {
    "name": ("NAME", "NOMBRE", "TRABAJO"),
    "title": ("TITLE", "TITULO"),
    "year": ("YEAR", "AÑO"),
    "licence": ("LICENCE", "LICENSE", "LICENCIA"),
}


def fields_of(cells: Cells, table: Source, line: int) -> tuple[dict[str, Any], list[str]]:
    """By the campaign's attribute; and the headings that name none. Raises FormatError."""
    fields = {}
    for name, headings in HEADINGS.items():
        if text := take(cells, *headings):
            field: Any = Campaign._meta.get_field(name)
            try:
                fields[name] = field.clean(text, None)
            except ValidationError as error:
                message = " ".join(error.messages)
                raise table.error(message, line=line, field=headings[0], value=text) from None
    return fields, [heading for heading, text in cells.items() if text]


def with_fields(options: IngestOptions, fields: dict[str, Any]) -> IngestOptions:
    return replace(options, **{name: fields[name] for name in HEADINGS if name in fields})
