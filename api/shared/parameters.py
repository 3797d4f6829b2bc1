"""A request's parameters, from its URL and its body, split into options and the filter."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.request import Request

from themes.fields import Kind
from themes.query.filters import FilterError
from themes.registry import all_themes

Pairs = list[tuple[str, str]]
FORM_TYPES = ("application/x-www-form-urlencoded", "multipart/form-data")


@dataclass(frozen=True)
class Parameters:
    options: dict[str, str]  # those that the route takes for itself
    filter: Pairs

    @classmethod
    def of(cls, request: Request, options: Collection[str] = ()) -> "Parameters":
        """An option in the URL wins, so the same body can be posted to a `next` link."""
        in_url = _pairs_of_query(request.query_params)
        in_body = _pairs_of_body(request) if request.method == "POST" else []
        names = [name for name, _text in in_url]
        if twice := [name for name in options if names.count(name) > 1]:
            raise FilterError(dict.fromkeys(twice, _("Give this parameter only once.")))
        given = [*in_body, *in_url]
        return cls(
            {name: text for name, text in given if name in options},
            sorted({pair for pair in given if pair[0] not in options}),
        )

    def refuse_filter(self) -> None:
        if self.filter:
            names = (name for name, _text in self.filter)
            raise FilterError(dict.fromkeys(names, _("There is no such parameter.")))

    def integer(self, name: str, default: int, least: int, most: int | None = None) -> int:
        text = self.options.get(name, str(default))
        number = int(text) if text.isascii() and text.isdigit() and len(text) < 19 else least - 1
        if most is not None and not least <= number <= most:
            message = _("Give a whole number from {least} to {most}.")
            raise FilterError({name: message.format(least=least, most=most)})
        if number < least:
            raise FilterError({name: _("Give a whole number from {least} up.").format(least=least)})
        return number

    def flag(self, name: str) -> bool:
        text = self.options.get(name, "false").lower()
        if text not in ("true", "false", "1", "0"):
            raise FilterError({name: _("Give true or false.")})
        return text in ("true", "1")


def pairs_of_json(content: Mapping[str, Any]) -> Pairs:
    """A list stands for values separated by commas, and an object for GeoJSON."""
    listed = {name for name, value in content.items() if isinstance(value, list) and value[1:]}
    # Joined, they would be one text that matches nothing.
    if texts := listed and listed & _text_fields():
        raise FilterError(dict.fromkeys(sorted(texts), _("Give one value, not a list.")))
    return [(name, _text_of(value)) for name, value in content.items()]


def _text_fields() -> set[str]:
    fields = (field for theme in all_themes().values() for field in theme.fields.values())
    return {each.name for each in fields if each.kind is Kind.TEXT}


def _text_of(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(each if isinstance(each, str) else json.dumps(each) for each in value)
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value)


def _pairs_of_query(query: QueryDict) -> Pairs:
    return [(name, text) for name, texts in query.lists() for text in texts]


def _pairs_of_body(request: Request) -> Pairs:
    plain = request._request
    if plain.content_type in FORM_TYPES:
        if plain.FILES:
            raise FilterError(dict.fromkeys(plain.FILES, _("Give this as text, not as a file.")))
        return [pair for pair in _pairs_of_query(plain.POST) if pair[0] != "csrfmiddlewaretoken"]
    if not plain.body:
        return []
    return pairs_of_json(json_body(request))


def json_body(request: Request) -> dict[str, Any]:
    """Read through Django, which holds the body to its size limit."""
    plain = request._request
    if plain.content_type != "application/json":
        raise UnsupportedMediaType(plain.content_type or "")
    try:
        content = json.loads(plain.body)
    except (ValueError, RecursionError) as error:
        raise ParseError(_("The body is not valid JSON.")) from error
    if not isinstance(content, dict):
        raise ParseError(_("The body must be a JSON object."))
    return content
