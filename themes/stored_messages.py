"""Ingest stores its warnings in the curator's language. A visitor reads them in their own."""

from functools import cache
from gettext import GNUTranslations, translation
from pathlib import Path
from string import Formatter
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import get_language

LEAST_FIXED_LETTERS = 12  # a shorter message could be a name or a value


class _Template(NamedTuple):
    """Fixed text and placeholders in turn, so there is one more of `fixed` than of `names`."""

    fixed: list[str]
    names: list[str]

    @classmethod
    def of(cls, message: str) -> "_Template":
        parts = list(Formatter().parse(message))
        names = [name for _text, name, *_format in parts if name is not None]
        fixed = [text for text, *_field in parts]
        return cls(fixed if len(fixed) > len(names) else [*fixed, ""], names)

    @property
    def fixed_letters(self) -> int:
        return sum(map(len, self.fixed))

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

    def filled(self, values: dict[str, str]) -> str:
        ends = [*(values[name] for name in self.names), ""]
        return "".join(text + end for text, end in zip(self.fixed, ends, strict=True))


def in_active_language(text: str) -> str:
    """A message of the catalogue, perhaps after "file: ". Any other text stays as it is."""
    pairs = _pairs(settings.LOCALE_PATHS[0], into_spanish=(get_language() or "").startswith("es"))
    place, colon, after_place = text.partition(": ")
    for start, message in (("", text), (place + colon, after_place)):
        for source, target in pairs:
            if (values := source.values_in(message)) is not None:
                inner = {name: in_active_language(value) for name, value in values.items()}
                return start + target.filled(inner)
    return text


@cache
def _pairs(locale: Path, *, into_spanish: bool) -> list[tuple[_Template, _Template]]:
    """Each message with its translation, the most specific first."""
    spanish = translation("django", locale, ["es"], fallback=True)
    messages = vars(spanish)["_catalog"] if isinstance(spanish, GNUTranslations) else {}
    pairs = [
        (_Template.of(en), _Template.of(es))
        for en, es in messages.items()
        if isinstance(en, str)  # a plural has a tuple for its key
    ]
    pairs = pairs if into_spanish else [(es, en) for en, es in pairs]
    pairs = [pair for pair in pairs if pair[0].fixed_letters >= LEAST_FIXED_LETTERS]
    return sorted(pairs, key=lambda pair: -pair[0].fixed_letters)
