"""A message is stored as its code and its values, so that each visitor reads it in their language.

Its Spanish is stored with it, for the day when a rewording takes the code out of the catalogue.
Release 0.1.0 stored sentences. They are recognised by that release's own catalogue, which is
never edited.
"""

from functools import cache
from gettext import translation
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.translation import get_language

from translation import Message

Stored = dict[str, Any] | str  # text that is no message stays as it is

CURRENT, FIRST_RELEASE = "django", "warnings-0.1.0"
LEAST_FIXED_LETTERS = 12  # a shorter message could be a name or a value


def stored(text: str) -> Stored:
    """From a `Message`, or from a sentence of the catalogue, perhaps after "file: "."""
    if not isinstance(text, Message):
        return _recognised(text)
    values = {}
    for _fixed, name, spec, conversion in Formatter().parse(text.code):
        if name:
            value = Formatter().convert_field(text.values[name], conversion)
            values[name] = stored(
                value if isinstance(value, Message) else format(value, spec or "")
            )
    return {"code": text.code, "values": values, "es": _spanish(text.code, text.code)}


def shown(message: Stored) -> str:
    """In the active language."""
    message = _recognised(message) if isinstance(message, str) else message
    if isinstance(message, str):
        return message
    wording, values = message["code"], message["values"]
    if (get_language() or "").startswith("es"):
        wording = _spanish(wording, message["es"])
    parts = Formatter().parse(wording)
    filled = (fixed + (shown(values[name]) if name else "") for fixed, name, *_format in parts)
    return message.get("place", "") + "".join(filled)


class _Wording(NamedTuple):
    """A message in one language: fixed text and placeholders in turn, with fixed text last."""

    fixed: list[str]
    names: list[str]
    code: str
    spanish: str

    def values_in(self, text: str) -> dict[str, str] | None:
        """What stands for each placeholder, or None if the text is another message."""
        if not self.names:
            return {} if text == self.fixed[0] else None
        first, *between, last = self.fixed
        if not (text.startswith(first) and text[len(first) :].endswith(last)):
            return None
        rest, values = text.removeprefix(first).removesuffix(last), []
        for each in between:
            if not each or each not in rest:
                return None
            value, rest = rest.split(each, 1)
            values.append(value)
        values.append(rest)
        swallows_place = not first and ": " in values[0]
        return None if swallows_place else dict(zip(self.names, values, strict=True))


def _recognised(text: str) -> Stored:
    if len(text) < LEAST_FIXED_LETTERS or " " not in text:
        return text
    file, colon, after_file = text.partition(": ")
    for place, sentence in (("", text), (file + colon, after_file)):
        for wording in _wordings(settings.LOCALE_PATHS[0]):
            if (found := wording.values_in(sentence)) is not None:
                values = {name: _recognised(value) for name, value in found.items()}
                message = {"code": wording.code, "values": values, "es": wording.spanish}
                return message | {"place": place} if place else message
    return text


def _spanish(code: str, otherwise: str) -> str:
    return _catalogue(settings.LOCALE_PATHS[0], CURRENT).get(code, otherwise)


@cache
def _catalogue(locale: Path, domain: str) -> dict[str, str]:
    entries = vars(translation(domain, locale, ["es"], fallback=True)).get("_catalog", {})
    # A plural has a tuple for its key.
    return {code: text for code, text in entries.items() if code and isinstance(code, str)}


@cache
def _wordings(locale: Path) -> list[_Wording]:
    """The most specific first."""
    found = []
    pairs = (*_catalogue(locale, CURRENT).items(), *_catalogue(locale, FIRST_RELEASE).items())
    for pair in dict.fromkeys(pairs):
        for text in pair:
            parts = list(Formatter().parse(text))
            names = [name for _fixed, name, *_format in parts if name is not None]
            fixed = [*(each for each, *_field in parts), ""][: len(names) + 1]
            if len("".join(fixed)) >= LEAST_FIXED_LETTERS:
                found.append(_Wording(fixed, names, *pair))
    return sorted(found, key=lambda each: -len("".join(each.fixed)))
