"""The values of a campaign's fields, from text or from JSON. Each reader raises ValueError."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.utils.translation import gettext as _

from formats.text.dates import is_date, parse_date
from themes.campaigns.languages import LANGUAGES, find_language
from themes.query.text import plain

LONGEST_TEXT = 20_000
FIRST_YEAR, LAST_YEAR = 1800, 2200
MOST_METRES = 1_000_000
CONFORMANT, NOT_CONFORMANT = "conformant", "not conformant"
CREATOR_KEYS, LINK_KEYS = ("name", "affiliation", "orcid"), ("title", "url")

_CONFORMITIES = {
    **dict.fromkeys(("", "not evaluated", "no evaluado"), ""),
    **dict.fromkeys((CONFORMANT, "conforme"), CONFORMANT),
    **dict.fromkeys((NOT_CONFORMANT, "no conforme"), NOT_CONFORMANT),
}
_ORCID_LABEL = r"(?:(?:https?://)?(?:www\.)?orcid\.org/|orcid:? *)"
_TRAILING_ORCID = re.compile(
    rf"(?i)[\[(<]?({_ORCID_LABEL}[^\s\])>]+|\b\d{{4}}(?:[- ]?\d{{2,5}}){{2,3}}X?)[\])>]?$"
)
# A semicolon in brackets parts nothing.
_ENTRY = re.compile(r"(?:\((?:[^()\n]|\([^()\n]*\))*\)|[^;\n])+")


def text(given: Any) -> str:
    if given is None:
        return ""
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise ValueError(_("Give text."))
    found = str(given).replace("\r\n", "\n").strip()
    if re.search("[\0\ud800-\udfff]", found):
        raise ValueError(_("The value is empty or holds something that is not a character."))
    if len(found) > LONGEST_TEXT:
        raise ValueError(_("Give at most {count} characters.").format(count=LONGEST_TEXT))
    return found


def line(given: Any) -> str:
    return " ".join(text(given).split())


def year(given: Any) -> int | None:
    if not (said := text(given)):
        return None
    if not re.fullmatch(r"[0-9]{4}([.,]0+)?", said) or not FIRST_YEAR <= int(said[:4]) <= LAST_YEAR:
        message = _("Give a whole number from {least} to {most}.")
        raise ValueError(message.format(least=FIRST_YEAR, most=LAST_YEAR))
    return int(said[:4])


def date(given: Any) -> str:
    """yyyy-mm-dd, or as much of it as is known."""
    if not (said := text(given)):
        return ""
    found = parse_date(said, "dmy") if is_date(said) else None
    if not found or not FIRST_YEAR <= int(found[:4]) <= LAST_YEAR:
        raise ValueError(_("Write the date as yyyy-mm-dd, yyyy-mm or yyyy."))
    return found


def metres(given: Any) -> float | None:
    if not (said := text(given).removesuffix("m").strip()):
        return None
    if isinstance(given, str) and re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", said):
        raise ValueError(_("Write the number without a mark for thousands."))
    number = float(said.replace(",", ".")) if re.fullmatch(r"[0-9]+([.,][0-9]+)?", said) else 0
    if not 0 < number <= MOST_METRES:
        raise ValueError(_("Give one positive number, in metres."))
    return number


def language(given: Any) -> str:
    if not (said := text(given)):
        return ""
    if not (code := find_language(said)):
        raise ValueError(_("Give one of: {choices}.").format(choices=", ".join(LANGUAGES)))
    return code


def conformity(given: Any) -> str:
    """Empty for "not evaluated"."""
    if (said := line(given).lower()) not in _CONFORMITIES:
        choices = f"{CONFORMANT}, {NOT_CONFORMANT}, not evaluated"
        raise ValueError(_("Give one of: {choices}.").format(choices=choices))
    return _CONFORMITIES[said]


def orcid(given: Any) -> str:
    """`0000-0002-1825-0097`, for that or its address. The check is ISO 7064 MOD 11-2."""
    if not (said := text(given)):
        return ""
    digits = re.sub(rf"(?i)^{_ORCID_LABEL}|[- /]", "", said).upper()
    if not re.fullmatch("[0-9]{15}[0-9X]", digits):
        raise ValueError(_("{value} is not an ORCID, which has 16 digits.").format(value=said))
    total = 0
    for digit in digits[:-1]:
        total = (total + int(digit)) * 2
    if "0123456789X"[(12 - total % 11) % 11] != digits[-1]:
        raise ValueError(_("The ORCID {value} has a mistyped digit.").format(value=said))
    return "-".join(digits[start : start + 4] for start in range(0, 16, 4))


def keywords(given: Any) -> list[str]:
    """Commas part them only where no semicolon or new line does."""
    if not isinstance(given, list):
        given = re.split("[;\n]" if re.search("[;\n]", text(given)) else ",", text(given))
    found: dict[str, str] = {}
    for word in filter(None, map(line, given)):
        found.setdefault(plain(word), word)
    text(" ".join(found))
    return list(found.values())


def creators(given: Any) -> list[dict[str, str]]:
    """As text: `García, Ana (IGME) 0000-0002-1825-0097; Geoterra S.A.`"""
    entries = given if isinstance(given, list) else _ENTRY.findall(text(given))
    found = _entries(entries, CREATOR_KEYS, _creator)
    if not all(each["name"] for each in found):
        raise ValueError(_("Each creator needs a name."))
    return [each | {"orcid": orcid(each["orcid"])} for each in found]


def _creator(said: str) -> tuple[str, ...]:
    number = _TRAILING_ORCID.search(said)
    rest = said[: number.start()].rstrip(" ,") if number else said
    name, affiliation = rest[:-1].split("(", 1) if re.search(r"\(.*\)$", rest) else (rest, "")
    return name, affiliation, number[1] if number else ""


def links(given: Any) -> list[dict[str, str]]:
    """As text: `Final report https://example.org/1; https://example.org/2`"""
    parting = r"\n|;\s|;(?=https?:)"
    entries = given if isinstance(given, list) else re.split(parting, text(given))
    found = _entries(entries, LINK_KEYS, lambda said: said.rpartition(" ")[::2])
    for each in found:
        try:
            URLValidator(["http", "https"])(each["url"])
        except ValidationError:
            message = _("Each link needs an address that starts with http:// or https://.")
            raise ValueError(message) from None
    return found


def _entries(
    given: list[Any], keys: tuple[str, ...], split: Callable[[str], tuple[str, ...]]
) -> list[dict[str, str]]:
    found = []
    for each in given:
        if not isinstance(each, Mapping):
            each = dict(zip(keys, split(line(each)), strict=True))
        if each.keys() - set(keys):
            raise ValueError(_("The fields are {fields}.").format(fields=", ".join(keys)))
        found.append({key: line(each.get(key)) for key in keys})
    text(" ".join(value for each in found for value in each.values()))
    return [each for each in found if any(each.values())]


def as_text(value: Any) -> str:
    """A field's value as a cell of the table of campaigns would give it."""
    if isinstance(value, list):
        return "; ".join(map(as_text, value))
    if isinstance(value, Mapping):
        parts = {**value, "affiliation": value.get("affiliation") and f"({value['affiliation']})"}
        return " ".join(filter(None, map(parts.get, (*CREATOR_KEYS, *LINK_KEYS))))
    return f"{value:.10g}" if isinstance(value, float) else "" if value is None else str(value)
