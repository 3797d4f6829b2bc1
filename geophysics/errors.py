"""The one error of the numerical code."""

from typing import Any

from translation import gettext


class GeophysicsError(ValueError):
    """The data or the parameters allow no result.

    The message is for the user, and is translated before it takes its values:
    `GeophysicsError("Only {count} points remain.", count=2)`.
    """

    def __init__(self, template: str, **values: Any) -> None:
        super().__init__(gettext(template).format(**values))
        self.template, self.values = template, values
