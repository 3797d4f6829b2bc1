"""The options of the command line as form fields, for the curator's desk and the API."""

import re
from datetime import date
from string import punctuation
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.errors import FormatError
from formats.source import ReadOptions
from ingest.options import IngestOptions
from ingest.roles import visible_to
from ingest.typed_numbers import WholeNumberField, typed_numbers
from themes.campaigns.description import read_fields
from themes.columns.options import InputOptions
from themes.models import Dataset
from themes.models.campaign import MAX_IDTR, region_choices
from themes.query.filters import MAX_INTEGER
from themes.registry import all_themes
from themes.wording.option_names import CHOICES, LABELS

AUTOMATIC = ("", _("from the file"))
SWITCH_WORDS = dict.fromkeys(["true", "on", "yes", "1"], True) | dict.fromkeys(
    ["false", "off", "no", "0"], False
)
DELIMITERS = {"tab": "\t", "space": " "}


class AssignmentsField(forms.Field):
    """NAME=VALUE, given several times or one to a line."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> dict[str, str]:
        lines = [line for each in value or () for line in each.splitlines() if line.strip()]
        if not all("=" in line and "\0" not in line for line in lines):
            raise forms.ValidationError(gettext("Write each as NAME=VALUE."))
        pairs = (line.split("=", 1) for line in lines)
        return {name.strip(): text.strip() for name, text in pairs}


class FileCodesField(AssignmentsField):
    def to_python(self, value: Any) -> dict[str, Any]:
        code = WholeNumberField(min_value=1)
        given = super().to_python(value).items()
        return {file: code.clean(text.upper().removeprefix("EPSG:")) for file, text in given}


class CampaignValuesField(AssignmentsField):
    """One to a parameter, since an abstract has lines of its own."""

    def to_python(self, value: Any) -> dict[str, Any]:
        if not all("=" in each for each in value or ()):
            raise forms.ValidationError(gettext("Write each as NAME=VALUE."))
        try:
            return read_fields(dict(each.split("=", 1) for each in value or ()))
        except FormatError as error:
            raise forms.ValidationError([*map(str, error.problems)]) from None


class IdsField(forms.CharField):
    def clean(self, value: Any) -> tuple[int, ...]:
        one = WholeNumberField(min_value=1, max_value=MAX_INTEGER)
        return tuple(map(one.clean, re.findall(r"[^\s,;]+", super().clean(value))))


class DayField(forms.DateField):
    """yyyy-mm-dd alone: 03/04/2030 would be read by the request's language."""

    def to_python(self, value: Any) -> date | None:
        try:
            return date.fromisoformat(value.strip()) if value else None
        except ValueError:
            raise forms.ValidationError(gettext("Write the date as yyyy-mm-dd.")) from None


class _Checkbox(forms.CheckboxInput):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name, False)


class SwitchField(forms.BooleanField):
    """Django takes any word but "false" for yes, and `publish=no` must not publish."""

    widget = _Checkbox

    def to_python(self, value: Any) -> bool:
        word = str(value or "false").lower()
        if word not in SWITCH_WORDS:
            raise forms.ValidationError(gettext("Give true or false."))
        return SWITCH_WORDS[word]


def _choice(option: str, choices: list[tuple[str, Any]]) -> forms.ChoiceField:
    return forms.ChoiceField(label=LABELS[option], required=False, choices=[AUTOMATIC, *choices])


class InputForm(forms.Form):
    by_hand = False  # True on the desk, where a comma is likelier decimal than between numbers

    epsg = WholeNumberField(label=LABELS["epsg"], required=False, min_value=1)
    at = forms.CharField(
        label=LABELS["at"], help_text=_("X; Y, or X; Y; X2; Y2 for a line"), required=False
    )
    null = forms.CharField(
        label=LABELS["null"], help_text=_("Separate several with ;"), required=False
    )
    encoding = forms.CharField(label=LABELS["encoding"], required=False)
    delimiter = _choice(
        "delimiter",
        [
            (",", _("comma")),
            (";", _("semicolon")),
            ("tab", _("tab")),
            ("space", _("spaces")),
            *((each, each) for each in punctuation if each not in ',;"_'),
        ],
    )
    decimal = _choice("decimal", [(".", _("point")), (",", _("comma"))])
    date_order = _choice(
        "date-order", [("dmy", _("day first")), ("mdy", _("month first")), ("ymd", _("year first"))]
    )
    layer = forms.CharField(label=LABELS["layer"], required=False)
    map = AssignmentsField(help_text="FIELD=COLUMN", required=False)
    unit = AssignmentsField(help_text="FIELD=UNIT", required=False)

    def clean_at(self) -> tuple[float, ...]:
        return self._numbers(self.cleaned_data["at"], is_position=True)

    def clean_null(self) -> tuple[float, ...]:
        return self._numbers(self.cleaned_data["null"], is_position=False)

    def _numbers(self, text: str, *, is_position: bool) -> tuple[float, ...]:
        try:
            return typed_numbers(text, is_position=is_position, by_hand=self.by_hand)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def input_options(self) -> InputOptions:
        given = self.cleaned_data
        read = {name: given[name] or None for name in ReadOptions.__dataclass_fields__}
        read["delimiter"] = DELIMITERS.get(given["delimiter"], read["delimiter"])
        return InputOptions(
            epsg=given["epsg"],
            columns=given["map"],
            units=given["unit"],
            at=given["at"],
            nulls=given["null"],
            read=ReadOptions(**read),
        )


class IngestForm(InputForm):
    theme = forms.ChoiceField(
        label=_("Theme"),
        required=False,
        choices=lambda: [
            AUTOMATIC,
            *((each.slug, str(each.title)) for each in all_themes().values()),
        ],
    )
    campaign = WholeNumberField(
        label=LABELS["campaign"], required=False, min_value=0, max_value=MAX_IDTR
    )
    name = forms.CharField(label=LABELS["name"], required=False)
    title = forms.CharField(label=LABELS["title"], required=False)
    year = WholeNumberField(label=LABELS["year"], required=False, min_value=1800, max_value=2200)
    licence = forms.CharField(label=LABELS["licence"], required=False)
    set = CampaignValuesField(label=LABELS["set"], help_text="FIELD=VALUE", required=False)
    documents = SwitchField(label=LABELS["documents"], required=False)
    public_sources = SwitchField(label=LABELS["public-sources"], required=False)
    region = _choice("region", region_choices())
    replaces = WholeNumberField(label=LABELS["replaces"], required=False, min_value=1)
    amends = WholeNumberField(label=LABELS["amends"], required=False, min_value=1)
    remove = IdsField(label=LABELS["remove"], required=False)
    ids = _choice("ids", [(each, CHOICES[each]) for each in ("portal", "source")])
    note = forms.CharField(label=LABELS["note"], required=False)
    release_date = DayField(
        label=LABELS["release-date"], required=False, widget=forms.TextInput({"type": "date"})
    )
    file_epsg = FileCodesField(label=LABELS["file-epsg"], help_text="FILE=N", required=False)
    skip_bad_rows = SwitchField(label=LABELS["skip-bad-rows"], required=False)
    dry_run = SwitchField(required=False)
    publish = SwitchField(required=False)

    def __init__(self, *args: Any, user: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_release_date(self) -> str:
        day = self.cleaned_data["release_date"]
        return day.isoformat() if day else ""

    def clean(self) -> None:
        """A correction may hold too little to show its theme, or no file at all."""
        given = self.cleaned_data
        if not given.get("theme") and (base := given.get("amends") or given.get("replaces")):
            known = visible_to(self.user).datasets | Dataset.objects.public()
            given["theme"] = (
                known.filter(pk=base).values_list("theme_slug", flat=True).first() or ""
            )

    def needs_files(self) -> bool:
        return not self.cleaned_data.get("remove")

    def options(self) -> IngestOptions:
        given = self.cleaned_data | {"campaign_fields": self.cleaned_data["set"]}
        own = {name: given[name] for name in IngestOptions.__annotations__}
        own["file_epsg"] = self.cleaned_data["file_epsg"]
        return IngestOptions(**vars(self.input_options()) | own)


def form_values(options: InputOptions) -> dict[str, Any]:
    """What a form shows for these options."""
    values = vars(options) | vars(options.read)
    words = {character: word for word, character in DELIMITERS.items()}
    return values | {
        "at": "; ".join(f"{each:.15g}" for each in options.at),
        "null": "; ".join(f"{each:.15g}" for each in options.nulls),
        "remove": ", ".join(map(str, values.get("remove", ()))),
        "delimiter": words.get(values["delimiter"], values["delimiter"]),
    }
