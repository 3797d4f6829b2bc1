"""One profile, as its file gives it."""

from dataclasses import KW_ONLY, dataclass, field

from formats.errors import Problem
from geophysics.arrays import Floats

ARRAYS = {
    1: "Wenner alpha",
    2: "pole-pole",
    3: "dipole-dipole",
    4: "Wenner beta",
    5: "Wenner gamma",
    6: "pole-dipole",
    7: "Schlumberger",
    8: "equatorial dipole-dipole",
    9: "general",
    11: "general",
}
WITH_FACTOR = (3, 6, 7, 9)  # their rows hold N
ELECTRODES = ("C1", "C2", "P1", "P2")
AT_FIRST_ELECTRODE, AT_MIDPOINT, ALONG_GROUND = 0, 1, 2
GENERAL, HORIZONTAL = 11, 1  # an array, and its type of X location


@dataclass
class Polarisation:
    kind: str
    unit: str
    times: list[float]  # the delay and the integration time, or the list of a decay's windows


@dataclass
class Topography:
    x_m: Floats
    z_m: Floats
    along_ground: bool  # or else X is horizontal
    first_electrode: int = 1  # its point, from 1


@dataclass
class Region:
    """A part of the model that is held near a resistivity."""

    shape: str  # R has two corners, and T three
    corners_m: list[float]  # X, Z, X, Z
    ohm_m: float
    weight: float


@dataclass
class Water:
    ohm_m: float
    left_m: float
    right_m: float
    thickness_m: float
    geometric_factor: int


@dataclass
class Survey:
    """`columns` are in the file's order, with NaN for an electrode at infinity.

    They are X, A and perhaps N, or C1_X, C1_Z to P2_Z; then RHO or RESISTANCE and its _ERROR; then
    IP and IP_ERROR, or IP_1, IP_2 for the windows of a decay; then any EXTRA_1, EXTRA_2. An
    instrument may add VOLTAGE and SP in mV, CURRENT in mA, and the DEVIATION of its stacks in %.
    """

    title: str
    spacing_m: float
    array: int
    x_location: int
    _: KW_ONLY
    columns: dict[str, Floats] = field(default_factory=dict)
    polarisation: Polarisation | None = None
    topography: Topography | None = None
    regions: list[Region] = field(default_factory=list)
    water: Water | None = None
    # The rest has no place in SIGEOF's layout.
    sub_array: int | None = None
    dipole_length_m: float | None = None
    has_level_factor: bool = False  # the geometric factor takes horizontal distances
    remote_electrodes_m: dict[str, list[float]] = field(default_factory=dict)  # X, Y, Z
    map_points: Floats | None = None  # rows of X along the profile, easting and northing
    format: str = "res2dinv"
    dates: list[str] = field(default_factory=list)  # of the readings, as written
    is_month_first: bool = False  # probably, where the dates do not prove their order
    unread_line: int | None = None  # where a section starts that is not known
    bad_rows: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
