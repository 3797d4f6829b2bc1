"""A tool's parameters: one dataclass, from which options, forms and the API are made."""

import dataclasses
import math
import types
import typing
from collections.abc import Mapping
from dataclasses import MISSING, dataclass
from typing import Any, Literal

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from ingest.forms import SWITCH_WORDS
from processing.tool import Given
from themes.fields import Label


def parameter(
    label: Label,
    *,
    default: Any = MISSING,
    unit: str = "",
    valid: tuple[float, float] | None = None,
    option: str = "",
) -> Any:
    """A field of a tool's `@dataclass(frozen=True, kw_only=True)`; without a default, required.

    Its type is float, int, bool, str, a Literal of choices, a tuple of one of those (separated
    by commas), or any of them `| None`. `option` is its public name where the field's own
    carries a unit: `density_g_cm3` is `--density`.
    """
    about = {"label": label, "unit": unit, "valid": valid, "option": option}
    return dataclasses.field(default=default, metadata=about)


@dataclass(frozen=True)
class Parameter:
    attribute: str
    name: str  # public, with hyphens
    label: Label
    type: type
    choices: tuple[str | int, ...]
    is_list: bool
    is_required: bool
    default: Any
    unit: str
    valid: tuple[float, float] | None

    def parse(self, given: object) -> object:
        """From text or a JSON value. Raises ValueError."""
        if not self.is_list:
            return self._parse_one(given)
        parts = given if isinstance(given, list | tuple) else [given]
        parts = [
            each
            for part in parts
            for each in (part.split(",") if isinstance(part, str) else [part])
        ]
        return tuple(map(self._parse_one, parts))

    def _parse_one(self, given: object) -> object:
        text = str(given).strip()
        if self.choices:
            by_text = {str(each).casefold(): each for each in self.choices}
            if text.casefold() not in by_text:
                raise ValueError(_("Give one of {choices}.").format(choices=", ".join(by_text)))
            return by_text[text.casefold()]
        if self.type is str and "\0" not in text:
            return text
        try:
            value = SWITCH_WORDS[text.lower()] if self.type is bool else self.type(text)
            if not math.isfinite(value):
                raise ValueError
        except (KeyError, TypeError, ValueError, OverflowError):
            wanted = {bool: _("Give true or false."), int: _("Give a whole number.")}
            if "," in text:
                wanted.setdefault(self.type, _("Give one number, with a decimal point."))
            raise ValueError(wanted.get(self.type, _("Give a number."))) from None
        if self.valid and not self.valid[0] <= value <= self.valid[1]:
            low, high = f"{self.valid[0]:.10g}", f"{self.valid[1]:.10g} {self.unit}".strip()
            raise ValueError(_("It must lie between {low} and {high}.").format(low=low, high=high))
        return value


def describe(declaration: type) -> list[Parameter]:
    hints, found = typing.get_type_hints(declaration), []
    for field in dataclasses.fields(declaration):
        kind = hints[field.name]
        if typing.get_origin(kind) in (typing.Union, types.UnionType):
            (kind,) = set(typing.get_args(kind)) - {type(None)}
        if is_list := typing.get_origin(kind) is tuple:
            kind = typing.get_args(kind)[0]
        choices = typing.get_args(kind) if typing.get_origin(kind) is Literal else ()
        about = field.metadata
        found.append(
            Parameter(
                attribute=field.name,
                name=about["option"] or field.name.replace("_", "-"),
                label=about["label"],
                type=type(choices[0]) if choices else kind,
                choices=choices,
                is_list=is_list,
                is_required=field.default is MISSING,
                default=None if field.default is MISSING else field.default,
                unit=about["unit"],
                valid=about["valid"],
            )
        )
    return found


def parse_all(declaration: type[Given], given: Mapping[str, object]) -> Given:
    """An instance of the declaration, from values by public name. Raises FormatError."""
    known = {each.name: each for each in describe(declaration)}
    problems = [Problem(_("There is no such parameter."), field=n) for n in given if n not in known]
    values = {}
    for name, each in known.items():
        if given.get(name) in (None, "", []):
            if each.is_required:
                problems.append(Problem(_("This parameter is required."), field=f"--{name}"))
            continue
        try:
            values[each.attribute] = each.parse(given[name])
        except ValueError as error:
            problems.append(Problem(str(error), field=f"--{name}", value=str(given[name])))
    if problems:
        raise FormatError(*problems)
    return declaration(**values)


def option_error(
    option: str, message: str, remedy: str = "", value: str | None = None
) -> FormatError:
    """For a parameter that turns out wrong beside the data or the other parameters."""
    return FormatError(Problem(message, remedy, field=option, value=value))
