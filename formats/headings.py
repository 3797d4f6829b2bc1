"""Column headings and names as people write them."""

import re
import unicodedata

_BRACKETED_END = re.compile(
    r"(?P<name>.*?[^\s_])[\s_]*(?:\((?P<round>(?:[^()]|\([^()]*\))*)\)|\[(?P<square>[^\[\]]*)\])"
)
_MAX_LENGTH = 500
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")


def heading_key(text: str) -> str:
    """Letters and digits alone, in lower case and without accents, for comparing headings."""
    plain = unicodedata.normalize("NFKD", text).casefold()
    return "".join(character for character in plain if character.isalnum())


def name_key(name: str) -> str:
    """For comparing the names of records: SEV-01 is sev 1, but 1-12 is not 11-2."""
    parts = (heading_key(part) for part in re.findall(r"\d+|\D+", name))
    return "~".join(part.lstrip("0") or "0" for part in parts if part)


def split_unit(heading: str) -> tuple[str, str | None]:
    """("Cota", "m") for "Cota (m)" or "Cota [m]". The caller judges whether it knows the unit."""
    heading = " ".join(heading.translate(_WIDE_BRACKETS).split())
    match = _BRACKETED_END.fullmatch(heading) if len(heading) <= _MAX_LENGTH else None
    if not match:
        return heading, None
    return match["name"], (match["round"] or match["square"] or "").strip() or None
