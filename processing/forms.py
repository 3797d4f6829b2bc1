"""A tool's form, made from its declaration. The curator's desk and the API both use it."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qsl

from django import forms
from django.utils.translation import gettext as _

from formats.errors import FormatError
from ingest.forms import InputForm
from ingest.option_checks import settled
from ingest.uploads import FilesField, keep_uploads
from jobs.models import Job
from processing.parameters import Parameter, describe
from processing.tasks import Chosen, queue_run
from processing.tool import Input, Tool
from themes.filters import FilterError, select
from themes.registry import all_themes


class ToolForm(InputForm):
    """An input NAME takes files, and as `NAME_selection` a selection: `gravity?sheet=559`."""

    def __init__(self, tool: Tool, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.tool, self.parameters = tool, describe(tool.parameters)
        self.selections: dict[str, Chosen] = {}
        for each in tool.inputs:
            self.fields[each.name] = FilesField(label=str(each.label), required=False)
            if each.themes:
                examples = ", ".join(f"{slug}?campaign=12" for slug in each.themes)
                self.fields[f"{each.name}_selection"] = forms.CharField(
                    label=_("Or a selection from the archive"),
                    help_text=_("A theme and its filter: {examples}").format(examples=examples),
                    required=False,
                )
        self.fields |= {each.name: _field_of(each) for each in self.parameters}

    def input_fields(self) -> Iterator[forms.BoundField]:
        names = (each.name + end for each in self.tool.inputs for end in ("", "_selection"))
        return (self[name] for name in names if name in self.fields)

    def parameter_fields(self) -> Iterator[forms.BoundField]:
        return (self[each.name] for each in self.parameters)

    def clean(self) -> None:
        given = self.cleaned_data
        for each in self.tool.inputs:
            if text := given.get(f"{each.name}_selection"):
                self._clean_selection(each, text)
            elif each.is_required and not given.get(each.name):
                self.add_error(each.name, _("This input is required."))
        for parameter in self.parameters:
            try:
                if given.get(parameter.name):
                    parameter.parse(given[parameter.name])
            except ValueError as error:
                self.add_error(parameter.name, str(error))
        if not self.errors:
            try:
                settled(self.input_options(), self.tool.fields)
            except FormatError as error:
                self.add_error(None, str(error))

    def queue(self, user: Any) -> Job:
        given = self.cleaned_data
        files = {each.name: keep_uploads(given[each.name]) for each in self.tool.inputs}
        parameters = {each.name: given[each.name] for each in self.parameters}
        return queue_run(self.tool, files, self.selections, parameters, self.input_options(), user)

    def _clean_selection(self, input: Input, text: str) -> None:
        slug, _mark, query = text.partition("?")
        pairs = parse_qsl(query, keep_blank_values=True)
        try:
            if slug not in input.themes:
                message = _("Give one of {choices}.").format(choices=", ".join(input.themes))
                raise FilterError({"theme": message})
            select(all_themes()[slug], pairs)
        except FilterError as error:
            self.add_error(f"{input.name}_selection", str(error))
        self.selections[input.name] = (slug, pairs)


def _field_of(parameter: Parameter) -> forms.Field:
    """Always text, so that `Parameter.parse` alone decides what is valid."""
    default = (
        ",".join(map(str, parameter.default or ())) if parameter.is_list else parameter.default
    )
    label = f"{parameter.label} ({parameter.unit})" if parameter.unit else str(parameter.label)
    choices: list[tuple[str, str]] = [(str(each), str(each)) for each in parameter.choices]
    if parameter.type is bool:
        choices = [("True", _("yes")), ("False", _("no"))]
    widget, help_text = None, f"--{parameter.name}"
    if choices and parameter.is_list:
        help_text += " " + ",".join(value for value, _label in choices)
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
