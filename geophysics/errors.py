"""The one error of the numerical code."""

from typing import Any


class GeophysicsError(ValueError):
    """The data or the parameters allow no result.

    The message is for the user. Its values come apart from it, so that it can be translated:
    `GeophysicsError("Only {count} points remain.", count=2)`.
    """

    def __init__(self, template: str, **values: Any) -> None:
        super().__init__(template.format(**values))
        self.template, self.values = template, values
