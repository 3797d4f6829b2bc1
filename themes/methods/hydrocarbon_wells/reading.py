"""From a delivery of documents to one item a well."""

from itertools import pairwise
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.measurements import Measurements
from formats.source import Source
from themes.items import Attachment, Delivery, Item, Position, Reading
from themes.methods.hydrocarbon_wells.categories import category_named
from themes.methods.hydrocarbon_wells.documents import (
    Document,
    document_format,
    listing_of,
    read_document,
)
from themes.methods.hydrocarbon_wells.index import Listing, is_index, read_index
from themes.methods.hydrocarbon_wells.tables import measurements_of
from themes.shared.wells.facts import extent_of, position_of
from themes.shared.wells.names import folders_of, name_key, well_named_in


def recognises(source: Source) -> bool:
    return document_format(source) is not None or is_index(source)


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    documents, listings = _read_files(delivery, reading)
    listed = _listed_wells(delivery, documents)
    tabled = [*listed, *(each.listing.well for each in documents if each.listing)]
    wells: dict[str, tuple[str, list[Document]]] = {}
    # LAS files come first, as they name the wells that the other files may belong to.
    filed: list[tuple[Document, str | None]]
    filed = [(each, _well_of_las(each, tabled)) for each in documents if each.logs]
    known = [*filter(None, tabled), *(well for _document, well in filed if well)]
    others = [each for each in documents if not each.logs]
    known += _well_folders(documents, known)
    filed += [(each, _well_of(each, known, len(documents))) for each in others]
    for name in listed:
        wells.setdefault(name_key(name), (name, []))
    for document, well in filed:
        if well:
            wells.setdefault(name_key(well), (well, []))[1].append(document)
        else:
            reading.problems.append(_homeless(document))
    for name, own in wells.values():
        indexes = [index for index, row in listings if any(each.listing is row for each in own)]
        reading.items.append(_item(name, own, list(dict.fromkeys(indexes)), delivery.epsg))
    return reading


def _read_files(
    delivery: Delivery, reading: Reading
) -> tuple[list[Document], list[tuple[Source, Listing]]]:
    documents: list[Document] = []
    listings: list[tuple[Source, Listing]] = []
    for source in delivery.sources:
        try:
            if kind := document_format(source):
                documents.append(read_document(source, kind, delivery))
                reading.problems += documents[-1].problems
            else:
                listings += [(source, row) for row in read_index(source, delivery.options)]
        except FormatError as error:
            reading.problems += error.problems
    for document in documents:
        document.listing = listing_of(document.source, listings)
    found = {id(each.listing) for each in documents}
    for index, row in listings:
        if id(row) not in found:
            message = _("{index}, line {line}, lists {file}, which was not among the files read.")
            reading.warnings.append(message.format(index=index.name, line=row.line, file=row.file))
    return documents, listings


def _listed_wells(delivery: Delivery, documents: list[Document]) -> list[str]:
    """A table of positions may name a file in place of its well."""
    files = {
        name_key(name)
        for each in documents
        for name in (PurePosixPath(each.source.name).name, each.source.name)
    }
    return [name for name in delivery.listed_names if name_key(name) not in files]


def _well_of_las(document: Document, tabled: list[str]) -> str:
    """The tables' name for the well wins over WELL, which contractors spell as they please."""
    source, in_header = document.source, document.logs[0].text("WELL")
    if document.listing and document.listing.well:
        return document.listing.well
    if in_header and name_key(in_header) in map(name_key, tabled):
        return in_header
    well = well_named_in(source, tabled)
    if well and in_header:
        message = _("It was filed under {well}, though its WELL is {name}.")
        document.warnings.append(message.format(well=well, name=in_header))
    return well or in_header or _well_folder(source) or source.stem


def _well_of(document: Document, known: list[str], document_count: int) -> str | None:
    if document.listing and document.listing.well:
        return document.listing.well
    if well := well_named_in(document.source, known):
        return well
    if len(set(map(name_key, known))) == 1:
        message = _("It names no well, and was filed under the only one, {well}.")
        document.warnings.append(message.format(well=known[0]))
        return known[0]
    return document.source.stem if document_count == 1 and not known else None


def _well_folder(source: Source) -> str | None:
    """The folder that holds the folder of the file's category."""
    pairs = pairwise(folders_of(source))
    return next((outer for inner, outer in pairs if category_named(inner)), None)


def _well_folders(documents: list[Document], known: list[str]) -> list[str]:
    """A single such folder may be just the delivery's, so it counts only for want of a name."""
    found = sorted({well for each in documents if (well := _well_folder(each.source))})
    return found if len(found) > 1 or not known else []


def _homeless(document: Document) -> Problem:
    return Problem(
        _("Nothing says which well this document belongs to."),
        _(
            "Put it in a folder named after the well, or list it in a table with the columns "
            "SONDEO, INFORMACIÓN and NOMBRE DEL ARCHIVO."
        ),
        document.source.name,
    )


def _item(name: str, documents: list[Document], indexes: list[Source], epsg: int | None) -> Item:
    if not documents:
        return Item(name, "table", Source(Path(), name), Measurements(), {"DOCUMENTOS": 0})
    logs = [log for each in documents for log in each.logs]
    position = _position(documents, epsg)
    warnings = [
        f"{each.source.name}: {warning}" if len(documents) > 1 else warning
        for each in documents
        for warning in each.warnings
    ]
    companies = (each.listing.company for each in documents if each.listing)
    values = {
        "DOCUMENTOS": len(documents),
        "CATEGORIAS": ", ".join(sorted({each.category for each in documents})),
        "COMPANIA": next(filter(None, companies), None),
        "OPERADOR": next(filter(None, (log.text("COMP") for log in logs)), None),
        "SOURCE_ID": next(filter(None, (log.text("UWI", "API") for log in logs)), None),
        **extent_of(logs),
    }
    measurements = measurements_of(documents)
    files = [
        *(Attachment("document", each.source) for each in documents),
        *(Attachment("index", each) for each in indexes),
    ]
    kind = logs[0].format if logs else documents[0].format
    source = documents[0].source
    return Item(name, kind, source, measurements, values, position, files, warnings=warnings)


def _position(documents: list[Document], epsg: int | None) -> Position | None:
    """That of the first LAS file that has one."""
    first = None
    for document in documents:
        for log in document.logs:
            position = position_of(log, epsg, document.warnings)
            if first and position and position != first:
                message = _("Its position differs from that of the well's first LAS file.")
                document.warnings.append(message)
            first = first or position
    return first
