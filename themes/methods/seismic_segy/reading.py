"""SEG-Y files with their navigation, the scans that they were made from, and a PDF3D."""

import mmap
import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.scans import image
from formats.seismic import segy
from formats.source import Source
from themes.items import Attachment, Delivery, Item, Reading
from themes.methods.seismic_segy.fields import MODEL, SCAN
from themes.methods.seismic_segy.section import section_item
from themes.shared.seismic import navigation_table
from themes.shared.seismic.fields import COD_LINEA
from themes.shared.seismic.names import FileName, LineFinder
from themes.shared.seismic.navigation import Line, is_navigation, line_finder, read_lines

_3D_STREAM = re.compile(rb"/Subtype\s*/(?:U3D|PRC|3D)\b")


def recognises(source: Source) -> bool:
    if _is_pdf(source):
        return any(each.suffix in segy.SUFFIXES for each in source.neighbours) or _is_3d(source)
    return segy.recognises(source) or bool(image.scan_format(source)) or is_navigation(source)


def claims(source: Source) -> bool:
    is_txt = FileName.of(source).epsg and "COD_LINEA" in navigation_table.roles_of(source)
    return segy.recognises(source) or bool(is_txt)


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    sections = [each for each in delivery.sources if segy.recognises(each)]
    scans = [each for each in delivery.sources if image.scan_format(each)]
    pdfs = [each for each in delivery.sources if _is_pdf(each)]
    if not sections:
        message = _("There is no SEG-Y file for it to go with.")
        remedy = _("Add the sections, or ingest navigation and scans under seismic-lines.")
        for source in delivery.sources:
            reading.problems += source.error(message, remedy).problems
        return reading
    others = {*sections, *scans, *pdfs}
    lines = read_lines([each for each in delivery.sources if each not in others], delivery, reading)
    finder = line_finder(lines)
    for source in sections:
        try:
            index = finder.find(source, reading.warnings, is_alone=len(sections) == 1)
            _add_section(source, None if index is None else lines[index], delivery, reading)
        except FormatError as error:
            reading.problems += error.problems
    _add_scans(scans, reading)
    _add_pdf3d(pdfs, reading)
    return reading


def _add_section(source: Source, line: Line | None, delivery: Delivery, reading: Reading) -> None:
    opened = segy.open_segy(source)
    if message := opened.cut_short():
        remedy = _("Copy it again, or load its whole traces with --skip-bad-rows.")
        reading.problems += source.error(message, remedy).problems
    reading.items.append(section_item(opened, line, delivery))


def _add_scans(scans: Sequence[Source], reading: Reading) -> None:
    finder: LineFinder[Item] = LineFinder()
    for each in reading.items:
        finder.add(each, each.source, each.values[COD_LINEA.name], [each.name])
    for source in scans:
        try:
            if item := finder.find(source, reading.warnings, is_alone=len(scans) == 1):
                for page in image.read_pages(source):
                    page.check()
                item.files.append(Attachment(SCAN, source))
        except FormatError as error:
            reading.problems += error.problems


def _add_pdf3d(pdfs: Sequence[Source], reading: Reading) -> None:
    """It shows the whole campaign, so it belongs to every section."""
    models = list(filter(_is_3d, pdfs))
    if not models and len(pdfs) == 1:
        models = list(pdfs)
        text = _("{file} was taken for the campaign's PDF3D, though no 3D model was found in it.")
        reading.warnings.append(text.format(file=pdfs[0].name))
    for item in reading.items:
        item.files += [Attachment(MODEL, source) for source in models]


def _is_pdf(source: Source) -> bool:
    return source.head(5) == b"%PDF-"


def _is_3d(source: Source) -> bool:
    with (
        source.path.open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as pdf,
    ):
        return _3D_STREAM.search(pdf) is not None
