"""The one exception of this package, and the translation of its messages."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


class GeodesyError(ValueError):
    """A CRS, grid file or sheet label that cannot be used."""


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Mark words that are stored in English, and translated where they are shown."""
    return message


def translate_with(translate: Callable[[str], str]) -> None:
    """Send every later message through `translate`. Until then, messages are in English."""
    global _translate
    _translate = translate
