"""Which of a table's pairs of coordinates has the best claim to be its position."""

from enum import IntFlag, auto

import geodesy
from geodesy.stated import StatedCrs
from themes.columns.positions.axes import Axis


class Drawback(IntFlag):
    """Why a pair comes after another. Each reason outweighs all those above it."""

    MERE_INITIALS = auto()
    # Without --epsg, the pair that needs no guess comes first.
    CRS_UNNAMED = auto()
    METRES_OF_NO_CRS = auto()
    UNDOCUMENTED = auto()
    # With --epsg, the pair that it describes.
    DATUM_UNCONFIRMED = auto()
    OTHER_DATUM_OR_ZONE = auto()
    CODE_UNCONFIRMED = auto()
    OTHER_KIND_OF_CRS = auto()
    LOOSE_HEADINGS = auto()


def drawbacks(x: Axis, stated: StatedCrs, epsg: int | None) -> Drawback:
    """`stated` is all that the file says of this axis."""
    found = {Drawback.MERE_INITIALS: x.kind == "initials", Drawback.LOOSE_HEADINGS: x.is_loose}
    if epsg:
        crs = f"EPSG:{epsg}"
        same_datum = x.stated.geographic == geodesy.geographic_base(crs)
        other_zone = x.zone not in (None, geodesy.utm_zone(crs))
        found |= {
            Drawback.DATUM_UNCONFIRMED: not same_datum,
            Drawback.OTHER_DATUM_OR_ZONE: other_zone or bool(x.datum_epsg and not same_datum),
            Drawback.CODE_UNCONFIRMED: x.epsg != epsg,
            Drawback.OTHER_KIND_OF_CRS: x.in_degrees != geodesy.is_geographic(crs),
        }
    else:
        is_named = bool(x.epsg or (stated.projected and not x.in_degrees))
        found |= {
            Drawback.CRS_UNNAMED: not is_named,
            Drawback.METRES_OF_NO_CRS: not (is_named or x.in_degrees),
            Drawback.UNDOCUMENTED: not x.is_documented,
        }
    return Drawback(sum(reason for reason, holds in found.items() if holds))
