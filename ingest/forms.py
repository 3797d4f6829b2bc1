"""The options of the command line as form fields, for the curator's desk and the API."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.source import ReadOptions
from geodesy import Region
from ingest.options import IngestOptions
from themes.columns.options import InputOptions
from themes.models.campaign import MAX_IDTR
from themes.registry import all_themes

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


class NumbersField(forms.CharField):
    def clean(self, value: Any) -> tuple[float, ...]:
        parts = [each for each in super().clean(value).split(",") if each.strip()]
        return tuple(forms.FloatField().clean(each) or 0.0 for each in parts)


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


def _choice(label: Any, option: str, choices: list[tuple[str, Any]]) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, help_text=option, required=False, choices=[AUTOMATIC, *choices]
    )


class InputForm(forms.Form):
    """Each help text is the option's name, which is how reports refer to it."""

    epsg = forms.IntegerField(
        label=_("CRS (EPSG code)"), help_text="--epsg", required=False, min_value=1
    )
    at = NumbersField(
        label=_("Position, where the files have none"), help_text="--at X,Y[,X2,Y2]", required=False
    )
    null = NumbersField(label=_("Numbers that mean no value"), help_text="--null", required=False)
    encoding = forms.CharField(label=_("Encoding"), help_text="--encoding", required=False)
    delimiter = _choice(
        _("Delimiter"),
        "--delimiter",
        [
            (",", _("comma")),
            (";", _("semicolon")),
            ("tab", _("tab")),
            ("space", _("spaces")),
            ("|", "|"),
        ],
    )
    decimal = _choice(_("Decimal mark"), "--decimal", [(".", _("point")), (",", _("comma"))])
    date_order = _choice(
        _("Dates"), "--date-order", [("dmy", _("day first")), ("mdy", _("month first"))]
    )
    layer = forms.CharField(label=_("Worksheet or layer"), help_text="--layer", required=False)
    map = AssignmentsField(help_text="FIELD=COLUMN", required=False)
    unit = AssignmentsField(help_text="FIELD=UNIT", required=False)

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
    campaign = forms.IntegerField(
        label=_("Campaign number (IDTR)"),
        help_text="--campaign",
        required=False,
        min_value=0,
        max_value=MAX_IDTR,
    )
    name = forms.CharField(label=_("Campaign name"), required=False)
    title = forms.CharField(label=_("Report title"), required=False)
    year = forms.IntegerField(label=_("Year"), required=False, min_value=1800, max_value=2200)
    licence = forms.CharField(label=_("Licence"), required=False)
    region = _choice(_("Region"), "--region", [(each.value, each.value) for each in Region])
    replaces = forms.IntegerField(
        label=_("New version of dataset"), help_text="--replaces", required=False, min_value=1
    )
    skip_bad_rows = SwitchField(
        label=_("Leave out the bad rows"), help_text="--skip-bad-rows", required=False
    )
    dry_run = SwitchField(required=False)
    publish = SwitchField(required=False)

    def options(self) -> IngestOptions:
        own = {name: self.cleaned_data[name] for name in IngestOptions.__annotations__}
        return IngestOptions(**vars(self.input_options()), **own)


def form_values(options: InputOptions) -> dict[str, Any]:
    """What a form shows for these options."""
    values = vars(options) | vars(options.read)
    words = {character: word for word, character in DELIMITERS.items()}
    return values | {
        "at": ",".join(f"{each:.15g}" for each in options.at),
        "null": ",".join(f"{each:.15g}" for each in options.nulls),
        "delimiter": words.get(values["delimiter"], values["delimiter"]),
    }
