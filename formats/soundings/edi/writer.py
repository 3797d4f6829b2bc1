"""Writes one sounding's impedance and tipper as an EDI file."""

import re
from collections.abc import Iterator

import numpy as np

from formats.soundings.edi.blocks import EMPTY
from formats.soundings.edi.sounding import COMPONENTS, Sounding
from formats.text.fortran import ascii_text, dos_file
from geophysics.arrays import Complexes, Floats

PER_LINE = 5
# The sensors' layout is not known here. Unit dipoles say that the axes are north and east.
_MEASUREMENTS = {
    "HX": ">HMEAS ID=1001.001 CHTYPE=HX X=0.0 Y=0.0 Z=0.0 AZM=0.0",
    "HY": ">HMEAS ID=1002.001 CHTYPE=HY X=0.0 Y=0.0 Z=0.0 AZM=90.0",
    "HZ": ">HMEAS ID=1003.001 CHTYPE=HZ X=0.0 Y=0.0 Z=0.0 AZM=0.0",
    "EX": ">EMEAS ID=1004.001 CHTYPE=EX X=-0.5 Y=0.0 Z=0.0 X2=0.5 Y2=0.0 Z2=0.0",
    "EY": ">EMEAS ID=1005.001 CHTYPE=EY X=0.0 Y=-0.5 Z=0.0 X2=0.0 Y2=0.5 Z2=0.0",
}
_OWN_OPTIONS = {"DATAID", "LAT", "LON", "LONG", "ELEV", "UNITS", "STDVERS", "EMPTY"}


def write(sounding: Sounding) -> bytes:
    """ASCII, with eight significant digits. Dates in `head` are written as given: MM/DD/YY."""
    return dos_file([*_header(sounding), *_data(sounding), ">END"])


def angle_text(degrees: float) -> str:
    """Degrees, minutes and seconds, to 3 mm.

    Within a degree west or south of zero it is decimal, as many programs read -0:30:00 as east.
    """
    if -1 < degrees < 0:
        return f"{degrees:.8f}"
    minutes, ten_thousandths = divmod(round(abs(degrees) * 36_000_000), 600_000)
    sign = "-" if degrees < 0 else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02d}:{ten_thousandths / 10_000:07.4f}"


def quoted(text: str) -> str:
    return '"{}"'.format(re.sub(r'["<>]', "'", ascii_text(text)))


def _header(sounding: Sounding) -> Iterator[str]:
    place = []
    if sounding.latitude is not None and sounding.longitude is not None:
        place += [f"LAT={angle_text(sounding.latitude)}", f"LONG={angle_text(sounding.longitude)}"]
    if sounding.elevation_m is not None:
        place.append(f"ELEV={sounding.elevation_m:.2f}")
    yield from (">HEAD", f"  DATAID={quoted(sounding.name)}")
    for option, value in sounding.head.items():
        if option.upper() not in _OWN_OPTIONS:
            is_date = re.fullmatch(r"[0-9/-]+", value)
            yield f"  {option.upper()}={value if is_date else quoted(value)}"
    yield from (f"  {each}" for each in (*place, 'STDVERS="SEG 1.0"', "EMPTY=1.0E+32"))
    # The standard ends the free text at the first ">".
    notes = [ascii_text(line).replace(">", "gt") for line in sounding.info.splitlines()]
    yield from ("", f">INFO MAXINFO={max(len(notes), 1)}")
    yield from (f"  {each}".rstrip() for each in notes)
    channels = [each for each in _MEASUREMENTS if each != "HZ" or sounding.tipper is not None]
    yield from ("", ">=DEFINEMEAS", f"  MAXCHAN={len(channels)}", "  UNITS=M", "  REFTYPE=CART")
    yield from (f"  REF{each}" for each in place)
    yield from ("", *(_MEASUREMENTS[each] for each in channels), "")
    yield from (">=MTSECT", f"  SECTID={quoted(sounding.name)}")
    yield f"  NFREQ={len(sounding.frequency_hz)}"
    for number, channel in enumerate(_MEASUREMENTS, 1001):
        if channel in channels:
            yield f"  {channel}={number}.001"
    yield ""


def _data(sounding: Sounding) -> Iterator[str]:
    unrotated = np.zeros(len(sounding.frequency_hz))
    yield from _block("FREQ", sounding.frequency_hz)
    if sounding.impedance is not None:
        rotation, variance = sounding.impedance_rotation_deg, sounding.impedance_variance
        yield from _block("ZROT", unrotated if rotation is None else rotation)
        for name, (row, column) in COMPONENTS.items():
            yield from _complex_blocks(f"Z{name}{{}} ROT=ZROT", sounding.impedance[:, row, column])
            if variance is not None:
                yield from _block(f"Z{name}.VAR ROT=ZROT", variance[:, row, column])
    if sounding.tipper is not None:
        rotation, variance = sounding.tipper_rotation_deg, sounding.tipper_variance
        yield from _block("TROT", unrotated if rotation is None else rotation)
        for column, name in enumerate("XY"):
            yield from _complex_blocks(f"T{name}{{}}.EXP ROT=TROT", sounding.tipper[:, column])
            if variance is not None:
                yield from _block(f"T{name}VAR.EXP ROT=TROT", variance[:, column])
    for block in sounding.other:
        options = (f"{option}={ascii_text(value)}" for option, value in block.options.items())
        yield from _block(" ".join((block.name, *options)), block.values)


def _complex_blocks(heading: str, values: Complexes) -> Iterator[str]:
    known = np.isfinite(values)
    yield from _block(heading.format("R"), np.where(known, values.real, np.nan))
    yield from _block(heading.format("I"), np.where(known, values.imag, np.nan))


def _block(heading: str, values: Floats) -> Iterator[str]:
    yield f">{heading} //{len(values)}"
    cells = [f" {each:14.7E}" for each in np.where(np.isfinite(values), values, EMPTY)]
    for start in range(0, len(cells), PER_LINE):
        yield "".join(cells[start : start + PER_LINE])
