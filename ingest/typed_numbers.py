"""Several numbers in one field, where a comma may separate them or be a decimal mark."""

import math
import re

from django.utils.translation import gettext as _

_APART = re.compile(r",?[;\s]+")
_DECIMAL = re.compile(r"[+-]?\d+,\d+")
_DECIMAL_NULL = re.compile(r"-?\d+,(?!0+$)\d{1,2}")  # -99,9 and -999,25
_LINE_IN_METRES = re.compile(r"-?\d{5,}(,-?\d{5,}){3}")


def typed_numbers(text: str, *, is_position: bool, by_hand: bool) -> tuple[float, ...]:
    """Semicolons or spaces separate, and then a comma is decimal. Raises ValueError.

    A program, unlike a person typing `by_hand`, may count on commas to separate.
    """
    text = text.replace("\N{MINUS SIGN}", "-").strip()
    is_decimal_null = not is_position and _DECIMAL_NULL.fullmatch(text)
    if not (by_hand or is_decimal_null or re.search(r";|\d\s+[^\s,]", text)):
        return tuple(_number(each) for each in text.split(",") if each.strip())
    words = [each for each in _APART.split(text) if each]
    is_whole_position = is_position and len(words) == 1
    return tuple(_number(part) for word in words for part in _parts(word, is_whole_position))


def _parts(word: str, is_whole_position: bool) -> list[str]:
    if _DECIMAL.fullmatch(word):
        return word.split(",") if is_whole_position else [word.replace(",", ".")]
    if is_whole_position:
        is_list = "." in word or word.count(",") == 1 or bool(_LINE_IN_METRES.fullmatch(word))
    else:  # 4.472.390,5 is no list
        is_list = all("." in each for each in word.split(",")[1:])
    if not is_list and re.search(r"\d,\d", word):
        message = _("The commas in {text} can be read in two ways. Separate numbers with ;.")
        raise ValueError(message.format(text=word))
    return [each for each in word.split(",") if each]


def _number(text: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise ValueError(_("{value!r} is not a number.").format(value=text))
