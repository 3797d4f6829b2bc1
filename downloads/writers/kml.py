"""KML 2.2: a placemark for each record, with the result table's columns as typed data."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import pyarrow as pa
import shapely

from downloads.download import Download, Member
from downloads.rows import GEOMETRY, read_features
from themes.common_fields import ID
from themes.fields import Field, Kind

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
TYPES = {Kind.INTEGER: "int", Kind.NUMBER: "double"}
BATCH_ROWS = 2000


def members(download: Download) -> Iterator[Member]:
    yield Member(f"{download.theme.slug}.kml", _chunks(download))


def _chunks(download: Download) -> Iterator[bytes]:
    theme, columns = download.theme, download.columns
    label = theme.name_field if theme.name_field in columns else ID
    yield _opening(download, columns).encode()
    for piece in download.pieces():
        for batch in read_features(piece, columns).to_batches(BATCH_ROWS):
            yield "".join(_placemarks(batch, columns, label or ID)).encode()
    yield b"</Folder></Document></kml>\n"


def _opening(download: Download, columns: Sequence[Field]) -> str:
    theme, citation = download.theme, json.dumps(download.citation("kml").to_json())
    red, green, blue = re.findall(r"\w\w", theme.symbol.colour)
    colour = f"<color>ff{blue}{green}{red}</color>"
    fields = "".join(
        f'<SimpleField name={quoteattr(each.name)} type="{TYPES.get(each.kind, "string")}">'
        f"<displayName>{_text(each.name + (each.unit and f' ({each.unit})'))}</displayName>"
        "</SimpleField>\n"
        for each in columns
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n'
        f"<Document><name>{_text(theme.title)}</name>\n"
        # Viewers show a description as HTML, so it is escaped for that too.
        f"<description>{_text(escape(' '.join(download.about('kml'))))}</description>\n"
        f'<Style id="s"><IconStyle>{colour}</IconStyle>'
        f"<LineStyle>{colour}<width>2</width></LineStyle></Style>\n"
        f'<ExtendedData><Data name="citation"><value>{_text(citation)}</value></Data>'
        f'</ExtendedData>\n<Schema name="{theme.slug}" id="fields">\n{fields}</Schema>\n'
        f"<Folder><name>{theme.slug}</name>\n"
    )


def _placemarks(batch: pa.RecordBatch, columns: Sequence[Field], label: Field) -> Iterator[str]:
    cells = zip(*(_cells(each, batch[each.name].to_pylist()) for each in columns), strict=True)
    shapes = shapely.from_wkb(batch[GEOMETRY].to_numpy(zero_copy_only=False))
    for name, data, shape in zip(batch[label.name].to_pylist(), cells, shapes, strict=True):
        yield (
            f"<Placemark><name>{_text('' if name is None else name)}</name><styleUrl>#s</styleUrl>"
            f'<ExtendedData><SchemaData schemaUrl="#fields">{"".join(data)}</SchemaData>'
            f"</ExtendedData>{_geometry(shapely.get_coordinates(shape).tolist())}</Placemark>\n"
        )


def _cells(field: Field, values: list[Any]) -> list[str]:
    opening = f"<SimpleData name={quoteattr(field.name)}>"
    spell = str if field.is_numeric else _text
    texts = {each: spell(each) for each in set(values) - {None}}
    return ["" if each is None else f"{opening}{texts[each]}</SimpleData>" for each in values]


def _text(value: Any) -> str:
    return escape(NOT_XML.sub("\ufffd", str(value)), {"\r": "&#13;"})


def _geometry(vertices: list[list[float]]) -> str:
    def coordinates(part: list[list[float]]) -> str:
        return f"<coordinates>{' '.join(f'{lon!r},{lat!r}' for lon, lat in part)}</coordinates>"

    if len(vertices) == 1:
        return f"<Point>{coordinates(vertices)}</Point>"
    lines = [
        f"<LineString><tessellate>1</tessellate>{coordinates(each)}</LineString>"
        for each in _cut_at_180(vertices)
    ]
    return f"<MultiGeometry>{''.join(lines)}</MultiGeometry>" if lines[1:] else lines[0]


def _cut_at_180(vertices: list[list[float]]) -> Iterator[list[list[float]]]:
    """KML has no longitude past 180, which is how a line across it is stored."""
    parts = [[vertices[0]]]
    for (lon0, lat0), (lon, lat) in pairwise(vertices):
        if (lon0 > 180) != (lon > 180):
            cut = [180.0, lat0 + (lat - lat0) * (180 - lon0) / (lon - lon0)]
            parts[-1].append(cut)
            parts.append([cut])
        parts[-1].append([lon, lat])
    for part in parts:
        turn = 360 * any(lon > 180 for lon, _lat in part)
        if len(parts) == 1 or any(each != part[0] for each in part):
            yield [[lon - turn, lat] for lon, lat in part]
