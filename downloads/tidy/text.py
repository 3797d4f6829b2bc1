"""A tidy table as CSV, in the dialects of any CSV download. Each heading carries its unit."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from downloads.download import SPANISH
from downloads.tidy.table import NUMBER, TEXT, Tidy, heading_of, unit_of

FORMULA = r"^('*[=+\-@\t\r])"


def tidy_csv(tidy: Tidy, dialect: str = "") -> Iterator[bytes]:
    spanish = dialect == SPANISH
    delimiter = ";" if spanish else ","
    headings = pa.array([heading_of(each.name, unit_of(each)) for each in tidy.schema])
    header = delimiter.join(_cells(headings, delimiter).to_pylist()) + "\n"
    yield header.encode("utf-8-sig" if spanish else "utf-8")
    for batch in tidy.batches:
        cells = (_cells(each, delimiter).fill_null("") for each in batch.columns)
        lines = pc.binary_join_element_wise(*cells, delimiter).to_pylist()
        yield "\n".join([*lines, ""]).encode()


def _cells(values: pa.Array, delimiter: str) -> pa.Array:
    if values.type != TEXT:
        texts = values.cast(TEXT)
        has_commas = values.type == NUMBER and delimiter != ","
        return pc.replace_substring(texts, ".", ",") if has_commas else texts
    # Few texts differ, so each is looked at once.
    distinct = pc.unique(values)
    texts = pc.replace_substring_regex(distinct, FORMULA, r"'\1")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    texts = pc.if_else(pc.match_substring_regex(texts, f'[{delimiter}"\r\n]'), quoted, texts)
    return texts.take(pc.index_in(values, distinct))
