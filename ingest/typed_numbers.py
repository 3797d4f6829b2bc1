"""Numbers typed into a form, where a comma may be a decimal mark, group thousands or separate.

No input is of `type=number`: a browser in English drops the comma of 2,45 and sends 245.
"""

import math
import re
from typing import Any

from django import forms
from django.utils.formats import get_format
from django.utils.translation import gettext as _

_APART = re.compile(r",?[;\s]+")
_DECIMAL = re.compile(r"[+-]?\d+,\d+")
_DECIMAL_NULL = re.compile(r"-?\d+,(?!0+$)\d{1,2}")  # -99,9 and -999,25
_LINE_IN_METRES = re.compile(r"-?\d{5,}(,-?\d{5,}){3}")


class NumberField(forms.FloatField):
    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(with_decimal_point(str(value or "")))

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, float):
            return value
        return with_decimal_mark(repr(value).removesuffix(".0"))


class WholeNumberField(forms.IntegerField):
    widget = forms.TextInput(attrs={"inputmode": "numeric"})

    def to_python(self, value: Any) -> Any:
        if re.fullmatch(r"-?[1-9]\d{0,2}([.,]\d{3})+", str(value).strip()):  # Django's 1.000 is 1
            raise forms.ValidationError(_("Write the number without a mark for thousands."))
        return super().to_python(value)


def with_decimal_point(text: str) -> str:
    """Takes either decimal mark, unless it could group thousands in the page's language."""
    text, mark = text.replace("\N{MINUS SIGN}", "-").strip(), get_format("DECIMAL_SEPARATOR")
    grouping = re.escape("." if mark == "," else ",")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({grouping}\d{{3}})+([.,]\d*)?", text):
        message = _("Write it without thousands separators. The decimal mark is “{mark}”.")
        raise forms.ValidationError(message.format(mark=mark))
    return text.replace(",", ".")


def with_decimal_mark(text: str) -> str:
    """That of the page's language."""
    return text.replace(".", get_format("DECIMAL_SEPARATOR"))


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
