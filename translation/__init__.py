"""Messages in the user's language, for code that does not depend on who holds the catalogue."""

from collections.abc import Callable, Mapping
from typing import Any

_translate: Callable[[str], str] = str


class Message(str):
    """A sentence that remembers how it was made, so that it can be said again in another language.

    `code` is its key in the catalogue: the English wording, with its placeholders.
    """

    code: str
    values: Mapping[str, Any] = {}

    def format(self, *unnamed: Any, **values: Any) -> "Message":
        filled = Message(super().format(*unnamed, **values))
        filled.code, filled.values = self.code, values
        return filled


def gettext(code: str) -> str:
    message = Message(_translate(code))
    message.code = code
    return message


def gettext_noop(code: str) -> str:
    """Mark words that are stored in English, and translated where they are shown."""
    return code


def translate_with(translate: Callable[[str], str]) -> None:
    """Send every later message through `translate`. Until then, messages are in English."""
    global _translate
    _translate = translate
