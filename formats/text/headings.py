"""Column headings and names as people write them."""

import re
import unicodedata

_BRACKETED_END = re.compile(
    r"(?P<name>.*?[^\s_])[\s_]*(?:\((?P<round>(?:[^()]|\([^()]*\))*)\)|\[(?P<square>[^\[\]]*)\])"
)
_ORDINAL_AS_DEGREE = re.compile(r"(?<![\w.])º")  # Spanish keyboards lack °; in Nº it is a letter
_MAX_LENGTH = 500
_MAX_ANGLE_HEADING = 40
_DEGREES = r"[\W_º]*(?:deg|degrees|grados)?[\W_º]*"
_BACKWARDS = re.compile(
    rf"(?:(?:lon|long|longitude?|lng){_DEGREES}(?:w|west|o|oeste)"
    rf"|(?:lat|latitude?){_DEGREES}(?:(?<![a-z])s|south|sur))\W*",  # a bare s may be a plural
    re.IGNORECASE,
)
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")


def heading_key(text: str) -> str:
    """Letters and digits alone, in lower case and without accents, for comparing headings."""
    plain = unicodedata.normalize("NFKD", _ORDINAL_AS_DEGREE.sub("", text)).casefold()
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


def counts_backwards(heading: str) -> bool:
    """Whether an angle is counted west or south, as under "Longitude (°W)"."""
    return _BACKWARDS.fullmatch(heading.strip()[:_MAX_ANGLE_HEADING]) is not None
