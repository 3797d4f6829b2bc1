"""Navigation files and scanned sections as lines."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Measurements, Series
from formats.scans import image
from formats.seismic import segy
from formats.source import Source
from formats.text.headings import name_key
from themes.items import Attachment, Delivery, Item, Reading
from themes.methods.seismic_lines.fields import POIN_TYPE, YEAR_LINE
from themes.shared.seismic import navigation_table
from themes.shared.seismic.fields import CAMPANA, COD_LINEA
from themes.shared.seismic.names import FileName
from themes.shared.seismic.navigation import (
    Line,
    is_navigation,
    is_standard,
    line_finder,
    read_lines,
)

SHOTS = "shots"
NAVIGATION, SCAN = "navigation", "scan"

# A SEG-P1 header's entries (6.1.2), and the campaign's attribute for each.
CAMPAIGN_KEYS = {
    "PROYECT": "project",
    "POSITIONING METHOD": "positioning",
    "DATA TYPES": "data_types",
    "M PROVIDER NAME": "provider",
}
_ADDRESS = ("ADDRESS", "POST CODE", "POST CITY", "COUNTRY", "WEBSITE")
_NUMBERS = {"x": "m", "y": "m", "lon": "°", "lat": "°", "elevation_m": "m", "depth_m": "m"}


def recognises(source: Source) -> bool:
    """A line's SEG-Y too, so that one set of files serves both seismic themes."""
    return bool(image.scan_format(source)) or segy.recognises(source) or is_navigation(source)


def claims(source: Source) -> bool:
    if image.scan_format(source):
        return _is_section(source)
    if is_standard(source):
        return True
    roles = navigation_table.roles_of(source)
    is_txt_of_segy = "COD_LINEA" in roles and FileName.of(source).epsg
    return "SP" in roles and navigation_table.has_coordinates(roles) and not is_txt_of_segy


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    scans = [each for each in delivery.sources if image.scan_format(each)]
    segys = [each for each in delivery.sources if segy.recognises(each)]
    others = {*scans, *segys}
    lines = read_lines([each for each in delivery.sources if each not in others], delivery, reading)
    reading.items += map(_item, lines)
    _add_scans(scans, lines, delivery, reading)
    if not (reading.items or reading.problems):
        message, remedy = _("This is a SEG-Y file."), _("Ingest it under the theme seismic-segy.")
        reading.problems += [each for one in segys for each in one.error(message, remedy).problems]
    return reading


def _is_section(source: Source) -> bool:
    """A scanned log is far taller than wide."""
    try:
        page = image.read_pages(source)[0]
    except FormatError:
        return False
    return page.bits == 1 and page.height_px < 2 * page.width_px


def _item(line: Line) -> Item:
    track = line.track
    columns = [Series("shot", track.numbers("shot"))]
    for name, unit in _NUMBERS.items():
        if not np.isnan(numbers := track.numbers(name)).all():
            columns.append(Series(name.removesuffix("_m"), numbers, unit))
    for name in ("reshoot", "time", "extra"):
        if any(texts := [getattr(point, name) or None for point in track.points]):
            columns.append(Series(name, texts))
    year = re.search(r"\b(19|20)[0-9]{2}\b", track.survey.get("YEAR", ""))
    values = {
        COD_LINEA.name: line.code,
        CAMPANA.name: track.survey.get("SURVEY NAME"),
        YEAR_LINE.name: year[0] if year else None,
        POIN_TYPE.name: track.point_type or {"cdp": "U"}.get(track.numbering),
    }
    return Item(
        line.name,
        line.format,
        line.source,
        Measurements({SHOTS: columns}, {"survey": track.survey, "text": track.header}),
        values,
        line.position,
        [Attachment(NAVIGATION, line.source)],
        line=track.points[0].line if track.points else None,
        warnings=line.warnings,
        about_campaign=_about_campaign(track.survey),
    )


def _about_campaign(survey: Mapping[str, str]) -> dict[str, str]:
    said = {attribute: survey.get(key, "") for key, attribute in CAMPAIGN_KEYS.items()}
    address = (survey.get(f"M PROVIDER {each}") for each in _ADDRESS)
    said["provider_address"] = ", ".join(filter(None, address))
    return {attribute: text.replace("\0", " ") for attribute, text in said.items() if text}


def _add_scans(
    scans: Sequence[Source], lines: Sequence[Line], delivery: Delivery, reading: Reading
) -> None:
    """A scan without navigation is a line of its own, for a table or --at to place."""
    finder, listed = line_finder(lines), set(map(name_key, delivery.listed_names))
    for source in scans:
        named = FileName.of(source)
        is_listed = bool(listed & {name_key(named.name), name_key(source.stem)})
        try:
            pages = image.read_pages(source)
            for page in pages:
                page.check()
            index = finder.find(
                source, reading.warnings, is_alone=len(scans) == 1 and not is_listed
            )
            if index is None and lines and not is_listed:
                remedy = _("Name it after its line, or list it in a table of positions.")
                raise source.error(_("No line of the navigation has this scan's name."), remedy)
        except FormatError as error:
            reading.problems += error.problems
            continue
        if index is None:
            item = Item(named.name, pages[0].format, source, count=len(pages))
            reading.items.append(item)
        else:
            item = reading.items[index]
        item.values[COD_LINEA.name] = item.values.get(COD_LINEA.name) or named.code
        item.files.append(Attachment(SCAN, source))
        item.measurements.header.setdefault("scans", []).extend(
            {"file": source.name, "page": page.number}
            | {name: getattr(page, name) for name in ("width_px", "height_px", "bits", "dpi")}
            for page in pages
        )
