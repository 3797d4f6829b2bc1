"""One magnetotelluric sounding, as its file gives it.

X is north and Y is east, until turned clockwise by a rotation angle. The first axis of each array
is the frequency, in the file's order. NaN is a missing value, and None a missing block.
"""

from dataclasses import KW_ONLY, dataclass, field

from geophysics.arrays import Complexes, Floats

COMPONENTS = {"XX": (0, 0), "XY": (0, 1), "YX": (1, 0), "YY": (1, 1)}


@dataclass
class Resistivity:
    """The RHO and PHS blocks. All but the rotation have the shape (n, 2, 2)."""

    ohm_m: Floats
    error: Floats  # in Ω·m by the standard, but some programs write decades
    phase_deg: Floats
    phase_error_deg: Floats
    rotation_deg: Floats


@dataclass
class Spectra:
    """`cross_powers[:, i, j]` is the mean of channel i times the conjugate of channel j."""

    cross_powers: Complexes
    channels: dict[str, int]  # the places of HX, HY, EX, EY, and of HZ, RX, RY if measured
    averages: Floats  # how many independent estimates each mean has
    rotation_deg: Floats


@dataclass
class DataBlock:
    """Any other value for each frequency: a coherence, a strike, a skew."""

    name: str
    values: Floats
    options: dict[str, str] = field(default_factory=dict)


@dataclass
class Sounding:
    name: str
    frequency_hz: Floats
    _: KW_ONLY
    impedance: Complexes | None = None  # (n, 2, 2), in mV/km/nT
    impedance_variance: Floats | None = None
    impedance_rotation_deg: Floats | None = None
    tipper: Complexes | None = None  # (n, 2)
    tipper_variance: Floats | None = None
    tipper_rotation_deg: Floats | None = None
    longitude: float | None = None
    latitude: float | None = None
    elevation_m: float | None = None
    head: dict[str, str] = field(default_factory=dict)  # the options of >HEAD, such as ACQBY
    info: str = ""
    other: list[DataBlock] = field(default_factory=list)
    # The rest is filled by the reader, and not written.
    resistivity: Resistivity | None = None
    spectra: Spectra | None = None
    line: int | None = None
    warnings: list[str] = field(default_factory=list)
