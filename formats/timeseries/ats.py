"""Metronix ATS files, of the ADU-06 and later loggers: one channel of one run in each."""

import math
import re
import struct
from typing import Any

import numpy as np

from formats.source import Source
from formats.timeseries.trace import MILLIVOLTS, Response, Trace, header_text
from translation import gettext as _

FORMAT = "ats"
HEADER_BYTES = 1024
CALIBRATION_ROW_BYTES = 32
ARC_MILLISECONDS_PER_DEGREE = 3_600_000
CHOPPER_VERSION, WIDE_VERSION, SLICED_VERSION = 75, 81, 1080  # the first to have each

_CHANNEL = re.compile(r"[EHBRJP][XYZ]", re.IGNORECASE)
_OLD_NAME = re.compile(r"\d{3}[a-h]\d\d([abxyz])[a-z]", re.IGNORECASE)  # ssscrrtb
_NEW_NAME = re.compile(r"_T([EH][xyz])_", re.IGNORECASE)
_OLD_LETTERS = {"a": "ex", "b": "ey", "x": "hx", "y": "hy", "z": "hz"}


def recognises(source: Source) -> bool:
    header = source.head(HEADER_BYTES)
    if len(header) < 0x28:
        return False
    size, version = struct.unpack_from("<HH", header)
    has_channel = _CHANNEL.fullmatch(header_text(header, 0x26, 2)) or _named_channel(source)
    is_sized = size >= HEADER_BYTES and size % CALIBRATION_ROW_BYTES == 0
    return bool(has_channel and is_sized and 0 < version < 2000)


def read(source: Source) -> Trace:
    """The samples are mapped from the file, not loaded."""
    header = source.head(HEADER_BYTES)
    if not recognises(source):
        raise source.error(_("The file does not begin with an ATS header."), _copy_again())
    if len(header) < HEADER_BYTES:
        raise source.error(_("The file ends within its header."), _copy_again())
    version, rate_hz, start_s, step_mv = struct.unpack_from("<2xH4xfId", header)
    if version >= SLICED_VERSION:
        raise source.error(
            _("Sliced ATS files cannot be read."), _("Export each slice as a plain ATS file.")
        )
    for name, value in (("sample rate", rate_hz), ("LSB", abs(step_mv))):
        if not 1e-15 < value < 1e7:
            message = _("The header holds an impossible value.")
            raise source.error(message, _copy_again(), field=name, value=f"{value:g}")
    warnings: list[str] = []
    trace = Trace(
        source=source,
        format=FORMAT,
        channel=_channel(source, header, warnings),
        samples=_samples(source, header, version, warnings),
        scale=step_mv,  # the gains are already in it
        unit=MILLIVOLTS,
        rate_hz=rate_hz,
        start_s=float(start_s),
        sensor=header_text(header, 0x28, 6),
        sensor_serial=_number(header, "H", 0x2E) or None,
        chopper=bool(header[0x25]) if version >= CHOPPER_VERSION or header[0x25] == 1 else None,
        site=header_text(header, 0x150, 112),
        warnings=warnings,
    )
    _add_layout(trace, header)
    _add_position(trace, header)
    _add_calibration(trace, header)
    return trace


def _copy_again() -> str:
    return _("Copy it from the logger again.")


def _number(header: bytes, code: str, offset: int) -> Any:
    return struct.unpack_from(f"<{code}", header, offset)[0]


def _named_channel(source: Source) -> str | None:
    if old := _OLD_NAME.fullmatch(source.stem):
        return _OLD_LETTERS[old[1].lower()]
    new = _NEW_NAME.search(source.stem)
    return new[1].lower() if new else None


def _channel(source: Source, header: bytes, warnings: list[str]) -> str:
    own, named = header_text(header, 0x26, 2).lower(), _named_channel(source)
    if not _CHANNEL.fullmatch(own):
        return named or own
    own = own.replace("b", "h")
    if named not in (None, own):
        text = _("{file} is named as {named}, but was read as {channel}, which its header says.")
        warnings.append(text.format(file=source.name, named=named, channel=own))
    return own


def _samples(source: Source, header: bytes, version: int, warnings: list[str]) -> np.ndarray:
    table_bytes = _number(header, "H", 0xB0) * CALIBRATION_ROW_BYTES
    offset = max(_number(header, "H", 0), HEADER_BYTES + table_bytes)
    kind = np.dtype("<i8" if version >= WIDE_VERSION and header[0xAA] == 1 else "<i4")
    count = _number(header, "I", 4)
    if count == 0xFFFFFFFF:
        count = _number(header, "Q", 0xF0)
    held = max(source.path.stat().st_size - offset, 0) // kind.itemsize
    counts = {"count": count, "held": held, "file": source.name}
    if held < count:
        message = _("The file is cut short: it holds {held} of its {count} samples.")
        raise source.error(message.format(**counts), _copy_again())
    if not held:
        raise source.error(_("The file holds no samples."), _("Leave it out."))
    if held > count:
        text = _("{file} holds {held} samples where its header says {count}; {used} were read.")
        warnings.append(text.format(used=count or held, **counts))
    return np.asarray(np.memmap(source.path, kind, "r", offset, (count or held,)))


def _add_layout(trace: Trace, header: bytes) -> None:
    """The ends of a sensor win over its length and angle, which later loggers leave at zero."""
    x1, y1, z1, x2, y2, z2, length_m, angle_deg = struct.unpack_from("<8f", header, 0x30)
    if 0 < math.hypot(x2 - x1, y2 - y1) < math.inf:
        length_m = math.hypot(x2 - x1, y2 - y1, z2 - z1)
        trace.azimuth_deg = math.degrees(math.atan2(y2 - y1, x2 - x1))
    elif 0 < abs(angle_deg) <= 360:
        trace.azimuth_deg = angle_deg
    if trace.channel.startswith("e") and 1e-3 < length_m < 1e6:
        trace.dipole_m = length_m


def _add_position(trace: Trace, header: bytes) -> None:
    north, east, elevation_cm = struct.unpack_from("<3i", header, 0x60)
    latitude, longitude = north / ARC_MILLISECONDS_PER_DEGREE, east / ARC_MILLISECONDS_PER_DEGREE
    if abs(latitude) > 90 or abs(longitude) > 360:
        text = _("The position in {file} is impossible, and was not used.")
        trace.warnings.append(text.format(file=trace.source.name))
    elif north or east:
        trace.longitude = longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180
        trace.latitude, trace.elevation_m = latitude, elevation_cm / 100


def _add_calibration(trace: Trace, header: bytes) -> None:
    """Rows of frequency, nT/V and phase."""
    if not (count := _number(header, "H", 0xB0)):
        return
    raw = trace.source.head(HEADER_BYTES + count * CALIBRATION_ROW_BYTES)[HEADER_BYTES:]
    rows = np.frombuffer(raw, "<f4").reshape(count, -1)[:, :3]
    is_sound = np.isfinite(rows).all() and (rows[:, :2] > 0).all()
    if not (is_sound and trace.channel.startswith("h") and count > 1):
        text = _("The calibration within {file} was not applied: it is not a coil's table.")
        trace.warnings.append(text.format(file=trace.source.name))
        return
    rows = rows[np.unique(rows[:, 0], return_index=True)[1]].astype(float)
    frequency_hz, nt_per_v, phase_deg = rows.T
    # The phase may be the coil's or, like the amplitude, its inverse's. A coil leads at first.
    sign = -1 if phase_deg[0] < -10 else 1
    values = 1000 / nt_per_v * np.exp(1j * sign * np.radians(phase_deg))
    trace.response = Response(frequency_hz, values)
