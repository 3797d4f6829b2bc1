"""ASEG-GDF2: records in a .dat file, defined by the .dfn file beside it.

The standard asks for fixed widths, but many files separate their values and ignore them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyproj import CRS

from formats.declared_crs import crs_from_projection, crs_from_sidecar, find_proj_record
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table, unique_names
from formats.tables.gdf2_definition import Field, read_definition
from formats.text.decoding import choose_encoding, head_text
from formats.text.line_arrays import (
    NUMBER,
    Block,
    broken_record,
    choose_separator,
    cut_number,
    lengths,
    matches,
    null_where,
    read_blocks,
    split_cells,
    to_floats,
    trimmed,
    wrong_count,
)
from formats.text.numbers import detect_decimal
from translation import gettext as _

_COMPANIONS = (".dfn", ".des", ".met", ".prj")
_METADATA_RECORDS = ("COMM", "PROJ", "TRNS")
_COMMENT = re.compile(r"(?m)^COMM(.*)")
_SAMPLE_RECORDS = 200
_NUMERIC_CELL = rf"^\s*(?:{NUMBER}|\*+|(?i:nan))?\s*$"

Split = tuple[NDArray[np.bool_], list[pa.Array]]  # which records are whole, and their columns


@dataclass(frozen=True)
class _Layout:
    """`fields` includes the record's label and the gaps, as fields of kind X."""

    fields: list[Field]
    is_fixed: bool
    separator: str | None = None

    @property
    def values(self) -> list[Field]:
        return [field for field in self.fields if field.kind != "X"]

    def split(self, records: pa.Array) -> Split:
        return self._cut(records) if self.is_fixed else self._separate(records)

    def score(self, records: pa.Array) -> int:
        """How many of the records are whole, with numbers where numbers belong."""
        whole, columns = self.split(records)
        good = np.ones(whole.sum(), dtype=bool)
        for field, cells in zip(self.values, columns, strict=True):
            if field.is_numeric:
                good &= matches(cells, _NUMERIC_CELL)
        return int(whole.sum() + 2 * good.sum())

    def fault(self, record: str) -> str:
        if self.is_fixed:
            message = _("The record has {count} characters instead of the {expected} defined.")
            return message.format(count=len(record), expected=sum(f.width for f in self.fields))
        return wrong_count(len(record.split(self.separator)), len(self._words))

    @property
    def _words(self) -> list[Field]:
        return [field for field in self.fields if field.kind != "X" or field.name]

    def _cut(self, records: pa.Array) -> Split:
        ends = list(accumulate(field.width for field in self.fields))
        spans = list(zip(self.fields, [0, *ends], ends, strict=False))
        # Editors strip the padding of the texts that end a record.
        shortest = max((end for field, _start, end in spans if field.is_numeric), default=1)
        whole = (lengths(records) >= shortest) & ~matches(records, r"\t")
        # Some writers close each record with an asterisk that they do not define.
        whole &= lengths(pc.utf8_rtrim(pc.utf8_rtrim_whitespace(records), " *")) <= ends[-1]
        records = records.filter(whole)
        spans = [span for span in spans if span[0].kind != "X"]
        if pc.all(pc.string_is_ascii(records)).as_py():  # bytes can be cut without counting
            raw = records.cast(pa.binary())
            return whole, [pc.binary_slice(raw, a, b).cast(pa.string()) for _f, a, b in spans]
        return whole, [pc.utf8_slice_codeunits(records, a, b) for _f, a, b in spans]

    def _separate(self, records: pa.Array) -> Split:
        words = self._words
        counts, columns = split_cells(records, self.separator, len(words))
        kept = [cells for field, cells in zip(words, columns, strict=True) if field.kind != "X"]
        return counts == len(words), kept


def recognises(source: Source) -> bool:
    """Either file of the pair leads to the same table."""
    if _is_definition(source):
        return True
    definition = source.companion(".dfn")
    if definition is None or not _is_definition(definition):
        return False
    return source.suffix == ".dat" or _data_file(definition) == source


def read(source: Source, options: ReadOptions) -> list[Table]:
    definition = source.companion(".dfn")
    if _is_definition(source) and (data := _data_file(source)):
        source, definition = replace(data, neighbours=(*source.neighbours, source)), source
    if definition is None or _is_definition(source):
        raise source.error(
            _("ASEG-GDF2 needs a .dat and a .dfn file of the same name."),
            _("Give both files together, for instance in a ZIP."),
        )
    types = read_definition(definition, None)
    kinds = [kind for kind in types if kind not in _METADATA_RECORDS]
    main = [kind for kind in kinds if kind in ("", "DATA")] or kinds[:1]
    fields = [field for kind in main for field in types[kind] if field.name.upper() != "RT"]
    if all(field.kind == "X" for field in fields):
        raise definition.error(_("No field of data is defined."))
    others = [kind for kind in kinds if kind not in main]
    first = [re.escape(field.name) for field in fields if field.kind != "X"][:2]
    headings = r"(?i:[\s/]*" + r"[\s,;]+".join(first) + r"(?:[\s,;]|$))"
    skipped = "^(?:" + "|".join([r"COMM", r"PROJ\D", r"TRNS", headings, *others]) + ")"
    encoding = choose_encoding(source, options.encoding)
    blocks = (_records(block, skipped).text for block in read_blocks(source, encoding))
    sample = next((records[:_SAMPLE_RECORDS] for records in blocks if len(records)), None)
    if sample is None:
        raise source.error(_("The file holds no records."))
    layout = _choose_layout(fields, max(main) or "DATA", sample, options)

    def batches() -> Iterator[Batch]:
        for block in read_blocks(source, encoding):
            batch = _batch(table, layout, _records(block, skipped))
            yield cut_number(table, block) if block.ends_mid_number and len(batch) else batch

    names = unique_names([field.name for field in layout.values])
    columns = [Column(n, f.unit, f.description) for n, f in zip(names, layout.values, strict=True)]
    table = Table("aseg-gdf2", source, columns, batches)
    table.companions = [part for suffix in _COMPANIONS if (part := source.companion(suffix))]
    table.details = {"encoding": encoding, "layout": "fixed" if layout.is_fixed else "separated"}
    table.warnings += [_("Records of type {name} are not read.").format(name=n) for n in others]
    _settle_decimals(table, layout, sample, options)
    table.crs = _crs(table, definition)
    holders = filter(None, (source.companion(".des"), source))
    table.cover = "\n".join(line for file in holders for line in _COMMENT.findall(head_text(file)))
    return [table]


def _is_definition(source: Source) -> bool:
    return bool(re.search(r"(?im)^\s*DEFN[\s\d]*ST\s*=", head_text(source, 4096)))


def _data_file(definition: Source) -> Source | None:
    return definition.companion(".dat", ".asc", ".txt", "")


def _records(block: Block, skipped: str) -> Block:
    kept = ~matches(block.text, skipped)
    return replace(block, text=block.text.filter(kept), numbers=block.numbers[kept])


def _choose_layout(
    fields: list[Field], label: str, sample: pa.Array, options: ReadOptions
) -> _Layout:
    """The one that reads most records well. Fixed widths win a tie."""
    labelled = [Field("RT", "X", max(len(label), 4)), *fields]
    if matches(sample, rf"^{label}").all():
        fields = labelled
    candidates = [_Layout(fields, True), _Layout(labelled, True)]
    if options.delimiter:
        return _Layout(fields, False, options.delimiter.strip(" ") or None)
    if not matches(sample, r"^ {4}").all():  # where a label may have been left blank
        candidates.pop()
    separators = (choose_separator(sample.to_pylist()), None, "\t", ",")
    candidates += [_Layout(fields, False, separator) for separator in separators]
    return max(candidates, key=lambda layout: layout.score(sample))


def _batch(table: Table, layout: _Layout, block: Block) -> Batch:
    whole, columns = layout.split(block.text)
    problems = [
        broken_record(table.source, block, index, layout.fault(block.text[index].as_py()))
        for index in np.flatnonzero(~whole).tolist()
    ]
    cells = {
        column.name: _without_nulls(field, trimmed(texts))
        for column, field, texts in zip(table.columns, layout.values, columns, strict=True)
    }
    return Batch(cells, block.numbers[whole], problems, fraction_read=block.fraction_read)


def _without_nulls(field: Field, texts: pa.Array) -> pa.Array:
    """Numbers are compared as such: NULL=-99.0 also covers -99.000."""
    if field.null is None:
        return texts
    if field.is_numeric and re.fullmatch(NUMBER, field.null, re.ASCII):
        values, null = to_floats(texts), float(to_floats(pa.array([field.null]))[0])
        return null_where(texts, np.isin(values, _as_printed(null, field)))
    return null_where(texts, pc.equal(texts, field.null))


def _as_printed(null: float, field: Field) -> list[float]:
    """A run of nines comes out as -10000.00 where the field or single precision is too short."""
    if not -1e30 < null <= -999 or field.kind not in "FI":
        return [null]
    return [null, *(round(each, field.places) for each in (null, float(np.float32(null))))]


def _settle_decimals(table: Table, layout: _Layout, sample: pa.Array, options: ReadOptions) -> None:
    numeric = [
        (field, trimmed(cells).drop_null())
        for field, cells in zip(layout.values, layout.split(sample)[1], strict=True)
        if field.is_numeric
    ]
    cells = (cell for _field, texts in numeric for cell in texts[:20].to_pylist())
    table.decimal = options.decimal or detect_decimal(cells) or "."
    bare = [
        field.name
        for field, texts in numeric
        if field.kind == "F" and field.places and len(texts) and matches(texts, r"^-?\d+$").all()
    ]
    if bare and layout.is_fixed:
        message = _(
            "These fields are defined with decimals but written without a point, and are read "
            "as whole numbers: {names}. Fortran would insert the point, so check their size."
        )
        table.warnings.append(message.format(names=", ".join(bare[:10])))


def _crs(table: Table, definition: Source) -> str | None:
    source, warnings = table.source, table.warnings
    holders = filter(None, (source.companion(".met"), definition, source))
    declared = [crs_from_sidecar(source.companion(".prj"), warnings)]
    for projection in filter(None, (find_proj_record(head_text(file)) for file in holders)):
        declared.append(crs_from_projection(projection, warnings))
    systems = set(filter(None, declared))
    if len(systems) > 1:
        warnings.append(_("The files declare different coordinate systems. Give one with --epsg."))
    if len(systems) != 1:
        return None
    crs = CRS(code := systems.pop())
    labels = " ".join(f"{column.name} {column.description}" for column in table.columns)
    zones = {
        int(n) for n in re.findall(r"(?i)(?:MGA|AMG|UTM|zone)[ _]?Z?([0-5]\d|60)(?!\d)", labels)
    }
    zone = re.search(r"(?i)zone (\d+)", f"{crs.name} zone {crs.utm_zone}")
    if zones and zone and int(zone[1]) not in zones:
        message = _(
            "The declared system is {name}, but the fields are named for zone {zone}, so it is "
            "not used. Give the right one with --epsg."
        )
        warnings.append(message.format(name=crs.name, zone=min(zones)))
        return None
    return code
