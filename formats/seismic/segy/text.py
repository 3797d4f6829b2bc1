"""The text header: 40 lines of 80 characters, and SIGEOF's entries in it."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from formats.seismic.segy.headers import TEXT_BYTES
from formats.text.fixed_columns import CARD_WIDTH, to_ascii

EBCDIC = "cp037"
LINE_COUNT = TEXT_BYTES // CARD_WIDTH
DOCUMENTED_KEYS = (
    "COMPANY/INSTITUTION",
    "LINE",
    "DATE",
    "MAP PROJ.",
    "COORD. UNITS",
    "ZONE ID",
    "NAVIGATION FILE",
    "GRAPHIC FILE",
    "SEG-Y FILE",
    "SURVEY NAME",
    "SURVEY LINE",
)
_CLOSING = ("SEG Y REV1", "END TEXTUAL HEADER")
_TEXT_WIDTH = CARD_WIDTH - len("C 1 ")
_ENTRY = re.compile(
    rf"(?:^C? ?\d* *| {{2}})({'|'.join(map(re.escape, DOCUMENTED_KEYS))}) *: *((?:\S| (?=\S))*)"
)


def decode_text(head: bytes) -> list[str]:
    """EBCDIC or ASCII, whichever gives more letters. What cannot be printed becomes ?."""
    texts = [head[:TEXT_BYTES].decode(encoding) for encoding in (EBCDIC, "latin-1")]
    text = max(texts, key=lambda each: len(re.findall("[ A-Za-z0-9]", each)))
    text = "".join(c if c.isprintable() else "?" for c in re.sub(r"[\0\s]", " ", text))
    return [text[start : start + CARD_WIDTH].rstrip() for start in range(0, TEXT_BYTES, CARD_WIDTH)]


def encode_text(lines: Sequence[str]) -> bytes:
    text = "".join(f"{line:<{CARD_WIDTH}.{CARD_WIDTH}}" for line in lines[:LINE_COUNT])
    return text.ljust(TEXT_BYTES).encode(EBCDIC, "replace")


def documented_values(lines: Iterable[str]) -> dict[str, str]:
    """The entries of SIGEOF's header that have a value."""
    return {key: value for line in lines for key, value in _ENTRY.findall(line) if value}


def text_header(
    *,
    epsg: int,
    zone: int | None,
    line: str,
    company: str = "",
    date: str = "",
    navigation_file: str = "",
    graphic_file: str = "",
    segy_file: str = "",
    survey_name: str = "",
    survey_line: str = "",
    notes: Iterable[str] = (),
) -> list[str]:
    """SIGEOF's eleven entries, one a line, then the CRS, where the coordinates are, and `notes`.

    `zone` is the UTM zone of `epsg`, or None for another projection.
    """
    values = (
        *(company, line, date, "UTM" if zone else "", "METERS", str(zone or "")),
        *(navigation_file, graphic_file, segy_file, survey_name, survey_line or line),
    )
    entries = [f"{key}: {value}" for key, value in zip(DOCUMENTED_KEYS, values, strict=True)]
    remarks = (
        f"EPSG: {epsg}",
        "COORDINATES IN BYTES 73-88 AND 181-188, WITH THEIR SCALAR IN BYTES 71-72",
        *notes,
    )
    body = [to_ascii(each)[:_TEXT_WIDTH] for each in entries] + [""]
    body += [part for each in remarks for part in textwrap.wrap(to_ascii(each), _TEXT_WIDTH)]
    room = LINE_COUNT - len(_CLOSING)
    texts = [*(body + [""] * room)[:room], *_CLOSING]
    return [f"C{number:2} {text}".rstrip() for number, text in enumerate(texts, 1)]
