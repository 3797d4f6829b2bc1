"""Numbers, distances and places as the visitor's language writes them."""

import math
import re
from collections.abc import Sequence

import numpy as np
from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from themes.fields import Field

# Controls, marks that turn the text round, and what XML cannot hold.
CONTROLS = re.compile(
    "[\x00-\x1f\x7f-\x9f\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# Three digits after a point may be thousands.
MEASURE = re.compile(r"(?<![\w.,=:])\d+\.(?!\d{3}\b)\d+(?= (%|(k?m|ms|mGal|nT|Hz|err\w+)\b))")
SPACE = "\N{NO-BREAK SPACE}"


def without_controls(text: str) -> str:
    return CONTROLS.sub(" ", text)


def number(value: float, decimals: int = 0) -> str:
    return _localised(f"{value:z.{decimals}f}")


def significant(value: float, digits: int = 4) -> str:
    """Without trailing zeros. The digits before the decimal sign are all kept."""
    if value and not 1e-5 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{significant(float(mantissa), digits)}e{int(exponent)}"
    digits = max(digits, len(str(int(abs(value)))))
    return _localised(np.format_float_positional(value + 0.0, digits, fractional=False, trim="-"))


def decimals_of(values: Sequence[float]) -> int:
    """As many as any of them needs, up to six."""
    return max((len(f"{e:.6f}".rstrip("0").partition(".")[2]) for e in values), default=0)


def alike(values: Sequence[float]) -> list[str]:
    """The limits of classes, each with the decimals of the inner ones."""
    return [number(each, decimals_of(values[1:-1] or values)) for each in values]


def _localised(digits: str) -> str:
    return number_format(digits, force_grouping=True).replace("-", "−")


def with_local_decimals(message: str) -> str:
    """Tools and stored warnings write their measures with a point in every language."""
    return MEASURE.sub(lambda found: number_format(found[0]), message)


def records(count: int) -> str:
    return ngettext("{count} record", "{count} records", count).format(count=number(count))


def distance(metres: float) -> str:
    if round(metres) < 1000:
        return f"{number(metres)}{SPACE}m"
    return f"{number(metres / 1000, 2 if metres < 1e4 else 1)}{SPACE}km"


def megabytes(size_bytes: float) -> str:
    return f"{significant(size_bytes / 1e6, 2)}{SPACE}MB"


def compass(bearing_deg: float) -> str:
    return pgettext("compass", "N NE E SE S SW W NW").split()[round(bearing_deg / 45) % 8]


def longitude(lon: float, decimals: int = 5) -> str:
    lon = math.remainder(lon, 360)
    return f"{number(abs(lon), decimals)}°{SPACE}{compass(270 if lon < 0 else 90)}"


def latitude(lat: float, decimals: int = 5) -> str:
    return f"{number(abs(lat), decimals)}°{SPACE}{compass(180 if lat < 0 else 0)}"


def with_unit(label: object, unit: str) -> str:
    return f"{label} ({unit})" if unit else str(label)


def heading_of(field: Field) -> str:
    return with_unit(field.label, field.unit)


def listed(names: list[str], most: int = 8) -> str:
    if len(names) <= most + 1:
        return "; ".join(names)
    more = _("and {count} more").format(count=number(len(names) - most))
    return "; ".join([*names[:most], more])
