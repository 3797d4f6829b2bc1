"""A tool's form, made from its declaration. The curator's desk and the API both use it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from django import forms
from django.utils.translation import gettext as _

from formats.errors import FormatError
from ingest.forms import InputForm, form_values
from ingest.option_checks import settled
from ingest.typed_numbers import with_decimal_mark, with_decimal_point
from ingest.uploads import FilesField, Upload, keep_uploads
from jobs.models import Job
from processing.map_address import chosen_on_map, is_map_address
from processing.parameters import Parameter, describe
from processing.tasks import Chosen, queue_run
from processing.tool import Input, Tool
from themes.columns.options import InputOptions
from themes.history import Actor
from themes.query.filters import FilterError, select
from themes.registry import all_themes
from themes.wording.option_names import with_field_names

NAMED_FILES = 3


class ToolForm(InputForm):
    """An input NAME takes files, and as `NAME_selection` a selection: `gravity?sheet=559`.

    It can start from an `earlier` run, whose files then need no second upload.
    """

    def __init__(
        self, tool: Tool, data: Any = None, files: Any = None, *, earlier: Job | None = None
    ) -> None:
        super().__init__(data, files, initial=_values_of(earlier.arguments) if earlier else None)
        self.earlier_files: dict[str, list[Upload]] = earlier.arguments["files"] if earlier else {}
        self.tool, self.parameters = tool, describe(tool.parameters)
        self.selections: dict[str, Chosen] = {}
        for each in tool.inputs:
            self.fields[each.name] = FilesField(label=str(each.label), required=False)
            if kept := self.earlier_files.get(each.name):
                self.fields[f"{each.name}_kept"] = _keeping_field(kept)
            if each.themes:
                hint = _("Choose a campaign, paste the map's address, or type {example}")
                self.fields[f"{each.name}_selection"] = forms.CharField(
                    label=_("Or a selection from the archive"),
                    help_text=hint.format(example=f"{each.themes[0]}?sheet=559"),
                    widget=forms.TextInput({"list": f"campaigns-{each.name}"}),
                    required=False,
                )
        if tool.makes_models:
            self.fields["attach"] = forms.ChoiceField(
                label=_("Attach the models to their records, as drafts"),
                choices=[("true", _("yes")), ("false", _("no"))],
                required=False,
            )
        self.fields |= {each.name: _field_of(each) for each in self.parameters}

    def input_fields(self) -> Iterator[forms.BoundField]:
        ends = ("", "_kept", "_selection")
        names = (each.name + end for each in self.tool.inputs for end in ends)
        return (self[name] for name in (*names, "attach") if name in self.fields)

    def parameter_fields(self) -> Iterator[forms.BoundField]:
        for each in self.parameters:
            field = self[each.name]
            if self.by_hand and each.type is float and field.initial:
                field.initial = "; ".join(map(with_decimal_mark, str(field.initial).split(",")))
            yield field

    def clean(self) -> None:
        given = self.cleaned_data
        for each in self.tool.inputs:
            if text := given.get(f"{each.name}_selection"):
                self._clean_selection(each, text)
            elif each.is_required and not (given.get(each.name) or self._kept(each)):
                self.add_error(each.name, _("This input is required."))
        for parameter in self.parameters:
            if not (text := given.get(parameter.name)):
                continue
            try:
                if self.by_hand and parameter.type is float:
                    given[parameter.name] = text = _with_decimal_points(text, parameter)
                parameter.parse(text)
            except forms.ValidationError as error:
                self.add_error(parameter.name, error)
            except ValueError as error:
                self.add_error(parameter.name, str(error))
        if not self.errors:
            try:
                settled(self.input_options(), self.tool.fields)
            except FormatError as error:
                self.add_error(None, with_field_names(str(error)) if self.by_hand else str(error))

    def queue(self, user: Any, actor: Actor) -> Job:
        given = self.cleaned_data
        files = {
            each.name: keep_uploads(given[each.name]) or self._kept(each)
            for each in self.tool.inputs
        }
        parameters = {each.name: given[each.name] for each in self.parameters}
        asked = self.tool, files, self.selections, parameters, self.input_options(), user
        return queue_run(*asked, attacher=None if given.get("attach") == "false" else actor)

    def _kept(self, input: Input) -> list[Upload]:
        is_kept = self.cleaned_data.get(f"{input.name}_kept") and input.name not in self.selections
        return self.earlier_files[input.name] if is_kept else []

    def _clean_selection(self, input: Input, text: str) -> None:
        try:
            self.selections[input.name] = selection_in(text, input.themes)
        except FilterError as error:
            self.add_error(f"{input.name}_selection", str(error))


def _with_decimal_points(text: str, parameter: Parameter) -> str:
    """In a list commas separate, unless semicolons do. A Spanish 2,45 alone is one number."""
    is_one = not parameter.is_list or re.fullmatch(with_decimal_mark(r"-?\d+[.]\d+"), text)
    parts = [text] if is_one else text.split(";" if ";" in text else ",")
    return ",".join(map(with_decimal_point, parts))


def selection_in(text: str, slugs: tuple[str, ...]) -> Chosen:
    """As typed, or as the address of the map or of a record."""
    if is_map_address(text):
        return chosen_on_map(text, slugs)
    slug, _mark, query = text.partition("?")
    if slug not in slugs:
        raise FilterError({"theme": _("Give one of {choices}.").format(choices=", ".join(slugs))})
    pairs = parse_qsl(query, keep_blank_values=True)
    select(all_themes()[slug], pairs)
    return slug, pairs


def _values_of(asked: Mapping[str, Any]) -> dict[str, Any]:
    options = InputOptions.from_json(asked["options"])
    values: dict[str, Any] = form_values(options) | asked["parameters"]
    values["attach"] = "true" if asked.get("attacher", True) else "false"
    for name, pairs in (("map", options.columns), ("unit", options.units)):
        values[name] = ["\n".join(f"{field}={text}" for field, text in pairs.items())]
    for name, (slug, query) in asked["selections"].items():
        values[f"{name}_selection"] = f"{slug}?{urlencode([*map(tuple, query)], safe=',')}"
    return values


def _keeping_field(files: list[Upload]) -> forms.Field:
    names = [each["name"] for each in files[:NAMED_FILES]] + ["…"] * (len(files) > NAMED_FILES)
    return forms.BooleanField(
        label=_("Or keep the earlier files"),
        help_text=", ".join(names),
        initial=True,
        required=False,
    )


def _field_of(parameter: Parameter) -> forms.Field:
    """Always text, so that `Parameter.parse` alone decides what is valid."""
    default = (
        ",".join(map(str, parameter.default or ())) if parameter.is_list else parameter.default
    )
    label = f"{parameter.label} ({parameter.unit})" if parameter.unit else str(parameter.label)
    choices: list[tuple[str, str]] = [(str(each), str(each)) for each in parameter.choices]
    if parameter.type is bool:
        choices = [("True", _("yes")), ("False", _("no"))]
    widget, help_text = None, ""
    if choices and parameter.is_list:
        help_text = ",".join(value for value, _label in choices)
    elif choices:
        widget = forms.Select(choices=([("", "")] if default is None else []) + choices)
    initial = None if default is None else str(default)
    return forms.CharField(
        label=label,
        help_text=help_text,
        initial=initial,
        required=parameter.is_required,
        widget=widget,
    )
