"""Translation of messages, without depending on the application that holds the catalogue."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Mark words that are stored in English, and translated where they are shown."""
    return message


def translate_with(translate: Callable[[str], str]) -> None:
    """Send every later message through `translate`. Until then, messages are in English."""
    global _translate
    _translate = translate
