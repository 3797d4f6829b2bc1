"""Records of 80 fixed columns, as SEG-P1, P1/90 and the text header of SEG-Y have them."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from formats.errors import FormatError
from formats.source import Source
from formats.text.decoding import head_text, open_text
from translation import gettext as _

CARD_WIDTH = 80
DEGREES_PER_GRAD = 0.9

_LEAST_NINES = 8  # of a dummy angle
_NUMBER = re.compile(r"[-+]? *(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)")
_SEXAGESIMAL = re.compile(r"([ 0-9]{2,3})([ 0-9]{2})([ 0-9]{2})[.,]?([ 0-9]{2})")


@dataclass(frozen=True)
class Card:
    """Columns count from 1, and both ends are included, as the specifications have it."""

    source: Source
    line: int
    text: str

    def cut(self, first: int, last: int) -> str:
        return self.text[first - 1 : last].ljust(last - first + 1)

    def number(self, name: str, first: int, last: int) -> float:
        """NaN for blanks."""
        text = self.cut(first, last).strip()
        if not text:
            return math.nan
        if not _NUMBER.fullmatch(text):
            raise self.error(_("This is not a number."), name, first, last)
        if first <= len(self.text) < last and self.text[-1] != " " and not re.search("[.,]", text):
            raise self.error(_("The record ends inside this number."), name, first, last)
        return float(text.replace(" ", "").replace(",", "."))

    def angle(
        self, name: str, first: int, last: int, hemispheres: str, degrees_per_unit: float
    ) -> float:
        """Degrees, from degrees, minutes and seconds or from a decimal number of the unit.

        `hemispheres` is "NS" or "EW". NaN for blanks and for nines.
        """
        digits, letter = self.cut(first, last - 1), self.cut(last, last).upper()
        is_nines = digits.count("9") >= _LEAST_NINES and not digits.strip(" 9.-")
        if is_nines or (not digits.strip(" 0.") and letter in " 0"):
            return math.nan
        if letter not in hemispheres:
            message = _("The angle does not end in {one} or {other}.")
            raise self.error(
                message.format(one=hemispheres[0], other=hemispheres[1]), name, first, last
            )
        if match := _SEXAGESIMAL.fullmatch(digits):
            whole, minutes, seconds, hundredths = (int(p.replace(" ", "0")) for p in match.groups())
            # Writers that round 59.996 seconds leave 60.00.
            is_valid = minutes < 60 and (seconds, hundredths) <= (60, 0)
            angle = whole + minutes / 60 + (seconds + hundredths / 100) / 3600
        else:
            is_valid = bool(re.search("[.,]", digits))
            angle = self.number(name, first, last - 1) * degrees_per_unit
        if not (is_valid and 0 <= angle <= (90 if hemispheres == "NS" else 180)):
            raise self.error(_("This is not a valid angle."), name, first, last)
        return -angle if letter == hemispheres[1] else angle

    def error(self, message: str, name: str, first: int, last: int) -> FormatError:
        remedy = _("Check columns {first} to {last}.").format(first=first, last=last)
        value = self.cut(first, last).strip()
        return self.source.error(message, remedy, line=self.line, field=name, value=value)


def read_cards(source: Source, encoding: str | None = None) -> Iterator[Card]:
    with open_text(source, encoding) as stream:
        texts = (text for line in stream for text in _cards_in(line.removesuffix("\n")))
        for number, text in enumerate(texts, 1):
            yield Card(source, number, text)


def head_cards(source: Source) -> list[str]:
    """The first records, for telling the format. Never raises."""
    return [text for line in head_text(source).split("\n") for text in _cards_in(line)]


def to_ascii(text: str) -> str:
    """One line, without accents. What has no likeness in ASCII becomes a question mark."""
    letters = unicodedata.normalize("NFKD", " ".join(text.split()))
    return re.sub("[^ -~]", "?", "".join(c for c in letters if not unicodedata.combining(c)))


def _cards_in(line: str) -> list[str]:
    """A copy of a tape has no line ends."""
    line = unicodedata.normalize("NFC", line).replace("\u00a0", " ").expandtabs()
    if len(line) < 10 * CARD_WIDTH:
        return [line]
    return [line[start : start + CARD_WIDTH] for start in range(0, len(line), CARD_WIDTH)]
