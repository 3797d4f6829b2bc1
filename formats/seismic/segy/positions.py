"""Which of the trace headers' coordinates can be believed, and in what unit they are."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from formats.seismic.segy.file import Segy
from formats.seismic.segy.headers import Headers, Pair, coordinates, is_valid_scalar
from geophysics.arrays import Floats
from translation import gettext as _

Unit = Literal["length", "arc seconds", "degrees", "dms"]

_UNITS: dict[int, Unit] = {2: "arc seconds", 3: "degrees", 4: "dms"}
_FEET = 2
_SMALLEST_MAP_COORDINATE = 50_000  # anything less counts from a peg in the field
_STRAY_SHARE = 0.02
_FARTHEST_MIDPOINT = 0.01  # from its source and receivers, as a share of the coordinates' size


@dataclass(frozen=True)
class HeaderPositions:
    """How a file's headers give positions. `unit_m` is the size of their unit of length."""

    uses_cdp: bool
    unit: Unit = "length"
    unit_m: float = 1.0

    def pair(self, headers: Headers, name: Pair) -> tuple[Floats, Floats]:
        """In metres or degrees. NaN where it is not set."""
        x, y = coordinates(headers, name)
        return self._converted(x), self._converted(y)

    def of_traces(self, headers: Headers) -> tuple[Floats, Floats]:
        """The CDP; else midway between source and group; else the one that is set."""
        if self.uses_cdp:
            return self.pair(headers, "CDP_")
        source, group = (np.array(self.pair(headers, name)) for name in ("Source", "Group"))
        # One of the two may hold an offset or a station's number.
        source_size, group_size = np.hypot(*source), np.hypot(*group)
        source[:, source_size < _STRAY_SHARE * group_size] = np.nan
        group[:, group_size < _STRAY_SHARE * source_size] = np.nan
        x, y = (
            np.where(np.isnan(source), group, source) + np.where(np.isnan(group), source, group)
        ) / 2
        return x, y

    def _converted(self, values: Floats) -> Floats:
        if self.unit == "dms":
            degrees, rest = np.divmod(np.abs(values), 10_000)
            return np.sign(values) * (degrees + rest // 100 / 60 + rest % 100 / 3600)
        return values * {"length": self.unit_m, "arc seconds": 1 / 3600, "degrees": 1}[self.unit]


def find_positions(
    segy: Segy, headers: Headers, warnings: list[str], unit_m: float | None, in_degrees: bool
) -> HeaderPositions | None:
    """None where the headers place nothing on a map.

    `unit_m` and `in_degrees` are what the user says of the coordinates.
    """
    uses_cdp = _cdp_is_credible(segy, headers)
    x, y = HeaderPositions(uses_cdp).of_traces(headers)
    located = ~np.isnan(x)
    if not located.any():
        return None
    scalars = headers["SourceGroupScalar"][located]
    if len(invalid := scalars[~is_valid_scalar(scalars)]):
        text = _("The coordinate scalar {value} is not valid, so the coordinates were not scaled.")
        warnings.append(text.format(value=invalid[0]))
    unit = _UNITS.get(int(headers["CoordinateUnits"][located][0]), "length")
    found = HeaderPositions(uses_cdp, "degrees" if in_degrees and unit == "length" else unit)
    if found.unit != "length":
        lon, lat = found.of_traces(headers[located])
        if np.median(np.abs(lon)) <= 180 and np.median(np.abs(lat)) <= 90:
            return found
        warnings.append(_("The headers' coordinates cannot be angles, and were read as lengths."))
    if np.nanmax(np.abs([x, y])) * (unit_m or 1) < _SMALLEST_MAP_COORDINATE:
        warnings.append(
            _(
                "The headers' coordinates are too small to be those of a map, and were not used. "
                "If they are degrees, give a geographic --epsg."
            )
        )
        return None
    if segy.binary["measurement_system"] == _FEET and not unit_m:
        warnings.append(
            _("The header says feet, but the CRS's own unit was taken. --unit X=ft converts.")
        )
    return HeaderPositions(uses_cdp, "length", unit_m or 1.0)


def _cdp_is_credible(segy: Segy, headers: Headers) -> bool:
    """Bytes 181-188 were free before revision 1, and hold all sorts of things."""
    cdp = np.array(coordinates(headers, "CDP_"))
    is_set = ~np.isnan(cdp[0])
    if not is_set.any():
        return False
    midpoint = np.array(HeaderPositions(uses_cdp=False).of_traces(headers))
    if (both := is_set & ~np.isnan(midpoint[0])).any():
        size, other_size = (np.median(np.hypot(*each[:, both])) for each in (cdp, midpoint))
        if np.median(np.hypot(*(cdp - midpoint)[:, both])) < _FARTHEST_MIDPOINT * size:
            return _distinct(cdp) > 1 or _distinct(midpoint) == 1
        if other_size >= _SMALLEST_MAP_COORDINATE and _distinct(midpoint) > 1:
            return False
    is_varied = min(len(np.unique(axis[is_set])) for axis in cdp) > max(len(headers) / 100, 10)
    return segy.revision > 0 or is_varied


def _distinct(points: Floats) -> int:
    return int(np.unique(points[:, ~np.isnan(points[0])], axis=1).shape[1])
