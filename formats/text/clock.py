"""Times of day as people write them, with or without a date in front."""

import re
from typing import Literal, NamedTuple

from formats.text.numbers import parse_number

# What a bare number means: 9.53 could be 9:53 or 9:31:48.
BareTime = Literal["hh.mm", "hours", "hhmm", "hhmmss", "minutes", "seconds", "days"]

DAY_S = 86_400
_UNIT_S = {"hours": 3600, "minutes": 60, "seconds": 1, "days": DAY_S}
_MAX_LENGTH = 80
_MAX_S = 400 * DAY_S  # a logger's count may run on past midnight
_CLOCK = re.compile(
    r"(?:(?P<date>.*?)(?:t|,? ))?(?P<h>[0-9]{1,2})[:h](?P<m>[0-9]{2})"
    r"(?::(?P<s>[0-9]{2}(?:[.,][0-9]+)?))?(?: ?h)?(?: ?(?P<half>[ap])\.? ?m\.?)?"
    r" ?(?:z|utc|gmt|(?P<sign>[-+])(?P<zone_h>[01][0-9]):?(?P<zone_m>[0-5][0-9])?)?"
)


class Clock(NamedTuple):
    seconds: float  # from midnight; in UTC where the text names its zone
    date: str  # the text before the time, unread


def parse_clock(text: str, bare: BareTime | None = None) -> Clock:
    """Raises ValueError, also for a bare number whose meaning is not given."""
    text = " ".join(text.lower().split())
    if len(text) > _MAX_LENGTH:
        raise ValueError(text)
    if found := _CLOCK.fullmatch(text):
        hours = int(found["h"])
        if found["half"]:
            if not 1 <= hours <= 12:
                raise ValueError(text)
            hours = hours % 12 + 12 * (found["half"] == "p")
        seconds = _seconds(hours, int(found["m"]), float((found["s"] or "0").replace(",", ".")))
        zone_s = 3600 * int(found["zone_h"] or 0) + 60 * int(found["zone_m"] or 0)
        return Clock(seconds + (zone_s if found["sign"] == "-" else -zone_s), found["date"] or "")
    number = parse_number(text.replace(",", "."))
    if bare is None or number is None or not 0 <= number * _UNIT_S.get(bare, 1) <= _MAX_S:
        raise ValueError(text)
    if bare in _UNIT_S:
        return Clock(number * _UNIT_S[bare], "")
    hhmmss = round(number * {"hh.mm": 10_000, "hhmm": 100, "hhmmss": 1}[bare], 4)
    return Clock(_seconds(hhmmss // 10_000, hhmmss // 100 % 100, hhmmss % 100), "")


def _seconds(hours: float, minutes: float, seconds: float) -> float:
    total = 3600 * hours + 60 * minutes + seconds
    if minutes >= 60 or seconds >= 61 or total > DAY_S:
        raise ValueError(f"{hours}:{minutes}:{seconds}")
    return total
