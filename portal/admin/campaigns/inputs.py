"""The inputs for a campaign's fields. They read values as the table of campaigns does."""

from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from themes.campaigns.description import FIELDS
from themes.campaigns.languages import LANGUAGES
from themes.campaigns.licences import LICENCES
from themes.campaigns.values import CONFORMANT, NOT_CONFORMANT, as_text

EMPTY_ROWS = 3


class LicenceInput(forms.TextInput):
    """Offers the list, and takes any text."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        own = {"list": "licences", "class": "vTextField", "autocomplete": "off"}
        options = ((each.label, each.name) for each in LICENCES)
        return format_html(
            '{}<datalist id="licences">{}</datalist>',
            super().render(name, value, (attrs or {}) | own, renderer),
            format_html_join("", '<option value="{}">{}</option>', options),
        )


class RowsInput(forms.Widget):
    """A list of objects as a table, with some empty rows to fill in."""

    def __init__(self, **labels: Any) -> None:
        super().__init__()
        self.labels = labels

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        def cells(row: dict[str, str]) -> SafeString:
            cell = '<td><input type="text" name="{}_{}" value="{}" aria-label="{}"></td>'
            parts = ((name, key, row.get(key, ""), text) for key, text in self.labels.items())
            return format_html_join("", cell, parts)

        rows: list[dict[str, str]] = [*(value or ()), *[{}] * EMPTY_ROWS]
        return format_html(
            '<table class="desk-rows" id="id_{}"><tr>{}</tr>{}</table>',
            name,
            format_html_join("", '<th scope="col">{}</th>', zip(self.labels.values(), strict=True)),
            format_html_join("", "<tr>{}</tr>", zip(map(cells, rows), strict=True)),
        )

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, str]]:
        columns = (data.getlist(f"{name}_{key}") for key in self.labels)
        rows = zip(*columns, strict=False)
        return [dict(zip(self.labels, row, strict=True)) for row in rows if any(row)]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return not any(f"{name}_{key}" in data for key in self.labels)

    def id_for_label(self, _id: str) -> str:
        return ""


class DescribedField(forms.Field):
    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.read = FIELDS[name].read

    def to_python(self, value: Any) -> Any:
        try:
            return self.read(value)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        if isinstance(self.widget, RowsInput):
            return value
        is_one_with_comma = isinstance(value, list) and len(value) == 1 and "," in value[0]
        return as_text(value) + ";" * is_one_with_comma


_WIDE = forms.TextInput({"class": "vTextField"})
_PROSE = forms.Textarea({"class": "vLargeTextField", "rows": 4})
_DATE = {"help_text": _("yyyy-mm-dd, or only the month or the year.")}
_MORE_ROWS = _("For more rows, save and continue editing.")
INPUTS: dict[str, dict[str, Any]] = {
    "abstract": {"widget": _PROSE},
    "creators": {
        "widget": RowsInput(name=_("Name"), affiliation=_("Affiliation"), orcid="ORCID"),
        "help_text": _MORE_ROWS,
    },
    "keywords": {"widget": _WIDE, "help_text": _("Separate several with ;")},
    "links": {"widget": RowsInput(title=_("Title"), url="URL"), "help_text": _MORE_ROWS},
    "start_date": _DATE,
    "end_date": _DATE,
    "lineage": {"widget": _PROSE, "help_text": _("How the data were measured and processed.")},
    "licence": {
        "widget": LicenceInput,
        "help_text": _("Choose one from the list, or write another."),
    },
    "language": {
        "widget": forms.Select(choices=[("", _("The portal's")), *((e, e) for e in LANGUAGES)])
    },
    "conformity": {
        "widget": forms.Select(
            choices=[
                ("", _("Not evaluated")),
                (CONFORMANT, _("Conformant")),
                (NOT_CONFORMANT, _("Not conformant")),
            ]
        ),
        "help_text": _("With Regulation 1089/2010, on the interoperability of spatial data."),
    },
    "flight_height_m": {},
    "line_spacing_m": {},
    "particularities": {"widget": _PROSE},
}
