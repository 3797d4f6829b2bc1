"""EMTF XML (Kelbert, 2020), in which EarthScope and the USGS publish transfer functions."""

import math
import re
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np

from formats.nulls import SURE_NULLS, is_null_height
from formats.signatures import EMTF_ROOT
from formats.soundings.edi import Sounding
from formats.soundings.edi.blocks import EMPTY
from formats.soundings.edi.position import set_place
from formats.soundings.edi.reader import impedance_scale
from formats.soundings.transfer_functions.axes import INPUTS, OUTPUTS, Estimates, fill
from formats.source import Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import real
from formats.units import metres_per
from translation import gettext as _

FORMAT = "emtf-xml"

_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")
_HEAD = {
    "ACQBY": "site/acquiredby",
    "FILEBY": "processinginfo/processedby",
    "PROSPECT": "site/survey",
    "LOC": "site/name",
    "COUNTRY": "site/country",
}
_CREDIT = ("citation/title", "citation/authors", "citation/year", "citation/surveydoi")
_TERMS = ("acknowledgement", "releasestatus", "conditionsofuse")


def recognises(source: Source) -> bool:
    return re.search(EMTF_ROOT, head_text(source, 4096).lstrip(), re.IGNORECASE) is not None


def read(source: Source, encoding: str | None = None) -> list[Sounding]:
    root = _parse(source, encoding)
    periods = root.findall("data/period")
    if not periods:
        raise source.error(
            _("The sounding has no readings."), _("Check that the file is complete.")
        )
    frequency_hz = np.array([_frequency_hz(source, each) for each in periods])
    sounding = Sounding(_text(root, "site/id") or source.stem, frequency_hz)
    estimates = Estimates.empty(len(periods))
    declared = root.find("datatypes/datatype[@name='Z']")
    unit = "" if declared is None else declared.get("units", "")
    for index, period in enumerate(periods):
        _read_period(source, period, unit, estimates, index)
    if re.search(r"\(\s*[-−]", _text(root, "processinginfo/signconvention")):
        for each in (estimates.values, estimates.residuals, estimates.inverse_signal):
            np.conjugate(each, out=each)
        sounding.warnings.append(_("The values were converted from exp(-iωt) to exp(+iωt)."))
    fill(sounding, estimates, _azimuths_deg(source, root), source)
    _read_site(source, root, sounding)
    return [sounding]


def _parse(source: Source, encoding: str | None) -> Element:
    """With its names in lower case, since programs differ in that."""
    text = "\n".join(read_lines(source, encoding))
    if "<!ENTITY" in text:
        raise source.error(_("The XML defines entities."), _("Remove its DOCTYPE."))
    # Published files have bare ampersands in their citations.
    text = _BARE_AMPERSAND.sub("&amp;", re.sub(r"\A\s*<\?xml[^>]*>", "", text))
    try:
        root = fromstring(text)
    except ParseError as error:
        message, remedy = _("The XML is not well formed."), _("Check that the file is complete.")
        raise source.error(message, remedy, line=error.position[0]) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    return root


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _number(source: Source, text: str | None, field: str) -> float:
    try:
        value = real(text or "")
    except ValueError:
        message, remedy = _("This is not a number."), _("Correct the value.")
        raise source.error(message, remedy, field=field, value=(text or "")[:40]) from None
    return math.nan if abs(value) >= EMPTY / 10 else value


def _frequency_hz(source: Source, period: Element) -> float:
    if not (value := _number(source, period.get("value"), "Period")) > 0:
        raise source.error(_("It must be greater than zero."), field="Period", value=f"{value:g}")
    return value if period.get("units", "").lower() == "hz" else 1 / value


def _read_period(source: Source, period: Element, unit: str, into: Estimates, index: int) -> None:
    impedance = period.find("z")
    unit = unit if impedance is None else impedance.get("units", unit)
    if (scale := impedance_scale(unit) if unit else 1.0) is None:
        raise source.error(
            _("The unit of the impedance is not known."),
            _("Write [mV/km]/[nT], [V/m]/[T] or ohm."),
            value=unit[:40],
        )
    scales = np.array([scale, scale, 1.0])
    targets = {
        "": (into.values, OUTPUTS, INPUTS),
        "var": (into.variance, OUTPUTS, INPUTS),
        "residcov": (into.residuals, OUTPUTS, OUTPUTS),
        "invsigcov": (into.inverse_signal, INPUTS, INPUTS),
    }
    for block in period:
        kind, _dot, part = block.tag.partition(".")
        if kind not in ("z", "t") or part not in targets:
            continue
        array, rows, columns = targets[part]
        for value in block:
            output, given = _channels(value)
            if output in rows and given in columns:
                number = _value(source, value, block.tag.upper(), 1 if part == "var" else 2)
                array[index, rows.index(output), columns.index(given)] = number
    into.values[index] *= scales[:, None]
    into.variance[index] *= scales[:, None] ** 2
    into.residuals[index] *= np.outer(scales, scales)


def _channels(value: Element) -> tuple[str, str]:
    """By its attributes, or else by a name such as Zxy or Tx."""
    name = value.get("name", "").upper()
    output = f"E{name[1:2]}" if name.startswith("Z") else "HZ"
    return value.get("output", output).upper(), value.get("input", f"H{name[-1:]}").upper()


def _value(source: Source, value: Element, field: str, count: int) -> complex:
    parts = [_number(source, each, field) for each in (value.text or "").split()]
    if parts and len(parts) != count:
        message = _("This section should hold {count} numbers.").format(count=count)
        raise source.error(message, field=field, value=(value.text or "")[:40])
    if not parts or np.isin(parts, SURE_NULLS).any():
        return math.nan
    return complex(*parts) if count == 2 else parts[0]


def _azimuths_deg(source: Source, root: Element) -> dict[str, float]:
    """SiteLayout tells how the sensors lay, even where the values were rotated afterwards."""
    stated = root.find("site/orientation")
    if (kind := _text(root, "site/orientation").lower()) not in ("orthogonal", "sitelayout", ""):
        message, remedy = (
            _("This value is not possible here."),
            _("Write orthogonal or sitelayout."),
        )
        raise source.error(message, remedy, field="Orientation", value=kind[:40])
    if stated is not None and kind == "orthogonal":
        angles = {"HX": stated.get("angle_to_geographic_north")}
    else:
        channels = (*root.iterfind(".//inputchannels/*"), *root.iterfind(".//outputchannels/*"))
        angles = {each.get("name", "").upper(): each.get("orientation") for each in channels}
    numbers = {name: _number(source, text, "orientation") for name, text in angles.items()}
    return {name: each for name, each in numbers.items() if math.isfinite(each)}


def _read_site(source: Source, root: Element, sounding: Sounding) -> None:
    head = {option: _text(root, path) for option, path in _HEAD.items()}
    head |= {"ACQDATE": _text(root, "site/start")[:10], "ENDDATE": _text(root, "site/end")[:10]}
    if (location := root.find("site/location")) is not None:
        longitude, latitude, elevation = (
            _number(source, _text(location, each), each)
            for each in ("longitude", "latitude", "elevation")
        )
        set_place(sounding, longitude, latitude, source)
        head["DATUM"] = location.get("datum", "")
        height = location.find("elevation")
        metres = metres_per("m" if height is None else height.get("units", "m"))
        if metres and math.isfinite(elevation) and not is_null_height(elevation):
            sounding.elevation_m = elevation * metres
    # Converters write these years for a date that they do not know.
    unknown = ("1980-01-01", "1970-01-01", "")
    sounding.head = {option: text for option, text in head.items() if text not in unknown}
    credit = (_text(root, f"copyright/{each}") for each in (*_CREDIT, *_TERMS))
    sounding.info = "\n".join(filter(None, credit))
