"""Telling the user how far a long call has come."""

import sys
import time
from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Told the stage, and the share of it that is done if that is known. An empty stage is the end."""

QUIET_S, REDRAW_S = 1.0, 0.2


class ProgressLine:
    """One line on stderr, rewritten in place. A call that ends within a second shows none."""

    def __init__(self) -> None:
        self._due: float | None = None
        self._width = 0

    def __call__(self, stage: str, share: float | None) -> None:
        now = time.monotonic()
        if not stage:
            if self._width:
                print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
            self._due, self._width = None, 0
        elif self._due is None:
            self._due = now + QUIET_S
        elif now >= self._due:
            text = stage if share is None else f"{stage}: {share:.0%}"
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._due, self._width = now + REDRAW_S, len(text)
