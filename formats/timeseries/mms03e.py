"""Metronix .03E files, of the MMS03E: up to eight channels in up to five bands.

The layout follows the published description alone, which gives neither the bands' rates nor the
size of a count. Samples are taken as 16-bit little-endian integers.
"""

import re
import struct
from datetime import UTC, datetime

import numpy as np

from formats.errors import FormatError
from formats.source import Source
from formats.text.numbers import parse_angle
from formats.timeseries.trace import COUNTS, Trace, header_text
from translation import gettext as _

FORMAT = "03e"
HEADER_BYTES = 1024
RECORD_BYTES = 256
MAX_CHANNELS = 8
# By band: the offsets of its count of records, of its address and of its start time.
_BANDS = {1: (0x300, 0x304, 0x310)} | {
    band: (0x08 + 4 * place, 0x18 + 4 * place, 0x30 + 16 * place)
    for place, band in enumerate(range(2, 6))
}


def recognises(source: Source) -> bool:
    head = source.head(4)
    return head[1:] in (b"\x0003", b"\x0005") and 0 < head[0] <= MAX_CHANNELS


def read(source: Source) -> list[Trace]:
    """Each channel of each band, in counts over the channel's gains."""
    header = source.head(HEADER_BYTES)
    if len(header) < HEADER_BYTES or not recognises(source):
        raise source.error(_("The file does not begin with a whole .03E header."))
    warnings: list[str] = []
    longitude, latitude = _position(source, header, warnings)
    traces = []
    for band, (count_at, address_at, start_at) in _BANDS.items():
        count, address = (struct.unpack_from("<I", header, e)[0] for e in (count_at, address_at))
        if not count:
            continue
        if not HEADER_BYTES <= address <= _size(source) - header[0] * count * RECORD_BYTES:
            message = _("Band {band} lies outside the file, which is cut short or damaged.")
            raise source.error(message.format(band=band), _("Copy it again."))
        if (events := struct.unpack_from("<H", header, 0x36E + 2 * band)[0]) > 1:
            text = _("Band {band} of {file} holds {count} events, which were read as one stretch.")
            warnings.append(text.format(band=band, file=source.name, count=events))
        rows = np.memmap(source.path, "<i2", "r", address, (header[0], count * RECORD_BYTES // 2))
        traces += [
            Trace(
                source=source,
                format=FORMAT,
                channel=header_text(header, 0x120 + 4 * place, 4).lower() or f"channel{place + 1}",
                samples=np.asarray(samples),
                scale=1 / _gain(source, header, place),
                unit=COUNTS,
                band=band,
                start_s=_start_s(source, header, start_at, band),
                dipole_m=_number(source, header, "Distance", place) or None,
                azimuth_deg=_number(source, header, "Rot", place) or None,
                site=header_text(header, 0xCC, 4),
                longitude=longitude,
                latitude=latitude,
                warnings=warnings,
            )
            for place, samples in enumerate(rows)
        ]
    if not traces:
        raise source.error(_("The file holds no samples."), _("Leave it out."))
    return traces


def _size(source: Source) -> int:
    return source.path.stat().st_size


def _number(source: Source, header: bytes, name: str, place: int) -> float:
    """One channel's entry in a list of texts. A blank one is zero."""
    lists = {"Distance": (0x70, 8), "Ampl": (0x100, 4), "Rot": (0x1C0, 8), "PostGain": (0x392, 2)}
    first, size = lists[name]
    text = header_text(header, first + size * place, size)
    if not re.fullmatch(r"([-+]?(\d+[.,]?\d*|[.,]\d+))?", text, re.ASCII):
        raise _unreadable(source, f"{name}Chan{place + 1}", text)
    return float(text.replace(",", ".") or 0)


def _gain(source: Source, header: bytes, place: int) -> float:
    first, second = (_number(source, header, name, place) or 1 for name in ("Ampl", "PostGain"))
    return first * second


def _start_s(source: Source, header: bytes, offset: int, band: int) -> float | None:
    if not (text := header_text(header, offset, 16)):
        return None
    try:
        moment = datetime.strptime(re.sub(r"\D", "", text.replace(" ", "0")), "%H%M%S%d%m%y")
    except ValueError:
        raise _unreadable(source, f"StartTimeBd{band}", text) from None
    return moment.replace(tzinfo=UTC).timestamp()


def _position(source: Source, header: bytes, warnings: list[str]) -> list[float | None]:
    # The degree sign is in whichever code page the logger had.
    fields = (header[offset : offset + 16].partition(b"\0")[0] for offset in (0xD0, 0xE0))
    texts = [re.sub(r"DEGREE|[^ -~]+", " ", each.decode("latin-1")).strip() for each in fields]
    texts = [re.sub(r"['\"]+", " ", each) for each in texts]
    try:
        longitude, latitude = (parse_angle(each) or 0.0 for each in texts)
    except ValueError:
        longitude = latitude = np.inf
    if abs(longitude) > 180 or abs(latitude) > 90:
        text = _("The position in {file} is impossible, and was not used.")
        warnings.append(text.format(file=source.name))
    elif longitude or latitude:
        if not re.search(r"[-+EWO]", texts[0], re.IGNORECASE):
            text = _("The longitude in {file} has no sign, and was read as east. Else give --at.")
            warnings.append(text.format(file=source.name))
        return [longitude, latitude]
    return [None, None]


def _unreadable(source: Source, field: str, text: str) -> FormatError:
    message = _("The header holds an impossible value.")
    return source.error(message, _("Copy it again."), field=field, value=text)
