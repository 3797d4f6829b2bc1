"""What the readers of recordings give."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.source import Source

MILLIVOLTS = "mV"
COUNTS = "counts"


@dataclass(frozen=True)
class Response:
    """A sensor's output in mV per nT, at rising frequencies. A positive phase is a lead."""

    frequency_hz: NDArray[np.float64]
    mv_per_nt: NDArray[np.complex128]


@dataclass(kw_only=True)
class Trace:
    """One unbroken recording of one channel. None is what the file does not say."""

    source: Source
    format: str
    channel: str  # in lower case: "ex"
    samples: NDArray[Any]  # as stored
    scale: float = 1.0  # a sample times this is in `unit`
    unit: str | None = None
    rate_hz: float | None = None
    band: int | None = None  # its number, in a file that holds several
    start_s: float | None = None  # since 1970, or on the file's own clock
    dipole_m: float | None = None
    azimuth_deg: float | None = None  # clockwise from north
    sensor: str = ""
    sensor_serial: int | None = None
    chopper: bool | None = None
    response: Response | None = None
    site: str = ""
    longitude: float | None = None
    latitude: float | None = None
    elevation_m: float | None = None
    warnings: list[str] = field(default_factory=list)


def header_text(header: bytes, offset: int, size: int) -> str:
    """A field of fixed width, which may end early at a zero byte."""
    raw = header[offset : offset + size].partition(b"\0")[0]
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("cp850")
    return "".join(filter(str.isprintable, text)).strip()
