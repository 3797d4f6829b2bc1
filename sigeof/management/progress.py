"""Progress on a terminal, or as occasional lines in a log."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_S = 2.0  # quick work shows nothing
TERMINAL_INTERVAL_S, LOG_INTERVAL_S = 0.1, 3.0
CLEAR_LINE = "\r\x1b[K"


@contextmanager
def shown_progress() -> Iterator[Callable[[float, str], None]]:
    on_terminal = sys.stderr.isatty()
    next_s = time.monotonic() + QUIET_S

    def show(fraction: float, stage: str = "") -> None:
        nonlocal next_s
        if time.monotonic() >= next_s:
            next_s = time.monotonic() + (TERMINAL_INTERVAL_S if on_terminal else LOG_INTERVAL_S)
            text = f"{fraction:4.0%} {stage}"[:79]
            sys.stderr.write(CLEAR_LINE + text if on_terminal else text + "\n")
            sys.stderr.flush()

    try:
        yield show
    finally:
        if on_terminal:
            sys.stderr.write(CLEAR_LINE)


@contextmanager
def without_job_log() -> Iterator[None]:
    """Each batch would announce its start and its end."""
    logging.disable(logging.INFO)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
