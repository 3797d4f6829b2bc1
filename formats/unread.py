"""Formats that are known but not read, each with the export that is."""

import re
from typing import NamedTuple

from formats.source import Source
from formats.text.decoding import head_text
from translation import gettext as _

_CLOCK = r"[0-9]{1,2}:[0-9]{2}:[0-9]{2}"
_ZONGE = (
    r"^\\ *(?:AMT|TEM|CR|MT)AVG|^\$ ?(?:Survey\.Type|Rx\.Cmp) ?=|^ *skp[ ,]+(?:Station|Freq|Tx)\b"
)
_ABEM = r"^Rows header/data/topography"
# A G-858's record of a position, among lines without a word; or a G-856's first reading.
_GEOMETRICS = (
    r"\A(?:[^A-Za-z\n]*\n)*?"
    rf" *3(?: +[-0-9.]+){{2}} +{_CLOCK}\.[0-9]+ +[0-9/]{{8}}(?: +-?[0-9]+){{4}} *$"
    r"|\A\* *[0-9]+ +[0-9]{1,3} +[0-9]{5,6} +[0-9]+ +[0-9]{6} *$"
)
_GAP = r"[ ,\t]+"
_BURRIS = (
    rf"\A(?:[^\s,]+{_GAP}){{1,2}}B-?[0-9]+{_GAP}[0-9/]{{10}}{_GAP}{_CLOCK}(?:{_GAP}[-0-9.]+){{9}}"
)
# A storage label, or a general header: the code of the samples, and a day of the year in BCD.
_SEGD = rb"[ 0-9]{4}SD[0-3]\.[0-9]|..[\x80\x90][\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80]"


class Unread(NamedTuple):
    kind: str
    remedy: str


def unread_format(source: Source) -> Unread | None:
    """Never raises."""
    try:
        head = source.head(16)
    except OSError:
        return None
    if text := head_text(source, 8192):
        return _unread_text(text.lstrip())
    return _unread_binary(head, source.suffix) if head else None


def _unread_binary(head: bytes, suffix: str) -> Unread | None:
    as_segy = _("Convert it to SEG-Y, for the theme seismic-segy.")
    if head.startswith(b"!CBD"):
        remedy = _("In Oasis montaj, export it as Geosoft XYZ, CSV or ASEG-GDF2.")
        return Unread(_("a Geosoft database"), remedy)
    has_label_or_time = head[4:6] == b"SD" or head[10:16].hex().isdecimal()
    if suffix in (".segd", ".sgd") or (re.match(_SEGD, head, re.DOTALL) and has_label_or_time):
        return Unread(_("a SEG-D field record"), as_segy)
    if re.match(rb"\x55\x3a\x01\0|\x3a\x55\0\x01", head):
        return Unread(_("a SEG-2 field record, as Geometrics seismographs write"), as_segy)
    if suffix in (".bin", ".binx", ".pro"):
        remedy = _("If it is a Syscal's, export it from Prosys as CSV, for the theme ert.")
        return Unread(_("an instrument's binary dump, such as a Syscal .bin"), remedy)
    return None


def _unread_text(text: str) -> Unread | None:
    def has(mark: str) -> bool:
        return re.search(mark, text, re.IGNORECASE | re.MULTILINE) is not None

    if has(_ZONGE) and not text.startswith(">"):  # an EDI file may quote its source
        remedy = _("Export it as EDI for the theme mt, USF for tem, or RES2DINV for ert.")
        return Unread(_("a Zonge AVG file"), remedy)
    if has(_ABEM):
        remedy = _("In ABEM's program, export it as a RES2DINV .dat file, for the theme ert.")
        return Unread(_("an ABEM Terrameter .AMP file"), remedy)
    if has(_GEOMETRICS):
        remedy = _(
            "In MagMap, export it as a table with the headings X, Y, READING, TIME and DATE."
        )
        return Unread(_("a Geometrics magnetometer's dump"), remedy)
    if has(_BURRIS):
        remedy = _(
            "Save its station, date, time and gravity under the headings STATION, DATE, TIME and "
            "READING, and run gravity-loop with --constant 1."
        )
        return Unread(_("a Burris gravimeter's dump"), remedy)
    return None


def refuse_unread(source: Source) -> None:
    if found := unread_format(source):
        raise source.error(
            _("This is {kind}, which is not read.").format(kind=found.kind), found.remedy
        )
