"""A workbook of one sheet (ECMA-376), whose XML is put together a column at a time.

Libraries write cell by cell, which is slow, or hold the whole sheet in memory.
"""

import re
import zipfile
from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

BATCH_ROWS = 5000
ZIP64_FROM_BYTES = (
    1_000_000_000  # by the first rows; the plain format, which all read, ends at 2 GB
)
COLUMN_WIDTH = 14
# What XML cannot hold is written as _xHHHH_, and so is the start of text that looks like that.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
MAY_NEED_ESCAPES = r"[\x00-\x1f&<>\x{fffe}\x{ffff}]|_x|^ | $"

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
SCHEMAS = "http://schemas.openxmlformats.org"
MAIN, LINKS = f"{SCHEMAS}/spreadsheetml/2006/main", f"{SCHEMAS}/officeDocument/2006/relationships"
MEDIA = "application/vnd.openxmlformats-officedocument.spreadsheetml"
CONTENT_TYPES = f"""<Types xmlns="{SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="{MEDIA}.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{MEDIA}.worksheet+xml"/>
<Override PartName="/docProps/core.xml"
ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>
<Override PartName="/xl/styles.xml" ContentType="{MEDIA}.styles+xml"/></Types>"""
TO_PROPERTIES = f"""<Relationship Id="core" Target="docProps/core.xml"
Type="{SCHEMAS}/package/2006/relationships/metadata/core-properties"/>"""
PROPERTIES = f"""<cp:coreProperties xmlns:cp="{SCHEMAS}/package/2006/metadata/core-properties"
xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:description>{{}}</dc:description>
</cp:coreProperties>"""
FONT = '<sz val="11"/><name val="Calibri"/>'
# Style 1 is bold.
STYLES = f"""<styleSheet xmlns="{MAIN}">
<fonts count="2"><font>{FONT}</font><font><b/>{FONT}</font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"""


def write(
    path: Path,
    sheet: str,
    names: list[str],
    count: int,
    tables: Iterable[pa.Table],
    about: str = "",
) -> None:
    """The tables hold `count` rows of text and finite numbers. The headings stay in view.
    `about` becomes the workbook's comments, among its properties."""
    book = f'<sheets><sheet name={quoteattr(sheet)} sheetId="1" r:id="worksheet"/></sheets>'
    parts = {
        "[Content_Types].xml": CONTENT_TYPES,
        "_rels/.rels": _links(TO_PROPERTIES, officeDocument="xl/workbook.xml"),
        "docProps/core.xml": PROPERTIES.format(escape(UNWRITABLE.sub("_", about))),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}">{book}</workbook>',
        "xl/_rels/workbook.xml.rels": _links(
            worksheet="worksheets/sheet1.xml", styles="styles.xml"
        ),
        "xl/styles.xml": STYLES,
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, xml in parts.items():
            archive.writestr(name, DECLARATION + xml)
        batches = (each for table in tables for each in table.to_batches(BATCH_ROWS))
        first = list(islice(batches, 1))
        is_huge = any(
            len(_rows(each[:100], 2)) / len(each[:100]) * count > ZIP64_FROM_BYTES for each in first
        )
        with archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=is_huge) as stream:
            stream.write(_opening(names, count).encode())
            row = 2
            for batch in chain(first, batches):
                stream.write(_rows(batch, row))
                row += len(batch)
            stream.write(b"</sheetData></worksheet>")


def _links(other: str = "", /, **targets: str) -> str:
    links = other + "".join(
        f'<Relationship Id="{kind}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _opening(names: list[str], count: int) -> str:
    headings = "".join(f'<c s="1" t="inlineStr"><is><t{_text(each)}</t></is></c>' for each in names)
    return (
        f'{DECLARATION}<worksheet xmlns="{MAIN}">'
        f'<dimension ref="A1:{_letters(len(names))}{count + 1}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        "</sheetView></sheetViews>"
        f'<cols><col min="1" max="{len(names)}" width="{COLUMN_WIDTH}" customWidth="1"/></cols>'
        f'<sheetData><row r="1">{headings}</row>'
    )


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def _rows(batch: pa.RecordBatch, first_row: int) -> memoryview:
    numbers = pa.array(np.arange(len(batch)) + first_row).cast(pa.string())
    cells = [part for values in batch.columns for part in _cells(values)]
    _, offsets, xml = pc.binary_join_element_wise(
        '<row r="', numbers, '">', *cells, "</row>", ""
    ).buffers()
    return memoryview(xml)[: np.frombuffer(offsets, np.int32)[len(batch)]]


def _cells(values: pa.Array) -> list[pa.Array | str]:
    """The parts of each cell. A cell without an address follows the one before it."""
    if not pa.types.is_string(values.type):
        parts = ["<c><v>", values.cast(pa.string()), "</v></c>"]
    elif pc.any(pc.match_substring_regex(pc.unique(values), MAY_NEED_ESCAPES)).as_py():
        texts = pa.array(
            [None if each is None else _text(each) for each in values.to_pylist()], pa.string()
        )
        parts = ['<c t="inlineStr"><is><t', texts, "</t></is></c>"]
    else:
        parts = ['<c t="inlineStr"><is><t>', values, "</t></is></c>"]
    return (
        [pc.binary_join_element_wise(*parts, "").fill_null("<c/>")] if values.null_count else parts
    )


def _text(text: str) -> str:
    """It closes the tag that it follows."""
    written = UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
    return f' xml:space="preserve">{written}'
