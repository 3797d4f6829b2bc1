import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.detect import raw_sheets, read_tables, seems_to_be
from formats.errors import FormatError
from formats.source import ReadOptions
from tests.formats.table_files import Contents, saved

FOREIGN = {
    "an empty file": b"\xef\xbb\xbf \r\n",
    "a PDF document": b"%PDF-1.4\n1 0 obj\n2 0 obj\n",
    "an HTML page": b"\n<!DOCTYPE html>\n<title>404, not found</title>",
    "a LAS well log": "# log\n~Version\nVERS. 2.0 :\n~A\n1 2\n3 4\n".encode("utf-16"),
    "an EDI file": b" >HEAD\nLAT=40\n>FREQ //4\n1 2\n3 4\n",
    "a SEG-Y file": "C 1 CLIENT".ljust(3200).encode("cp037") + bytes(25) + b"\1" + bytes(374),
    "a binary file of an unknown kind": bytes(range(256)),
}
PIECES = [*",;\t|\n\n\n\r\"#'-.() \0\x1c\xa0ñ", "  ", "1", "2,5", "1.234", "x", "m", "sep=", "e9"]


@pytest.mark.parametrize("kind", FOREIGN)
def test_a_file_that_is_no_table_is_refused_as_what_it_is(tmp_path, kind):
    with pytest.raises(FormatError, match=rf"survey\.csv.*seems to be {kind}"):
        read_tables(saved(tmp_path, FOREIGN[kind]), ReadOptions())


def test_tables_are_told_from_prose(tmp_path):
    assert seems_to_be(saved(tmp_path, "x;g\n1;2\n")) == "a table of delimited text"
    assert seems_to_be(saved(tmp_path, "These files come from\nthe 1987 survey.\n")) == "plain text"


def test_the_content_decides_and_not_the_name(tmp_path):
    (table,) = read_tables(saved(tmp_path, "x\tg\n1\t2\n", "survey.xls"), ReadOptions())
    assert table.format == "csv"


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    content=st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), min_size=8).map("".join),
    delimiter=st.sampled_from([None, ",", " "]),
)
def test_any_bytes_give_data_or_a_format_error(tmp_path_factory, content, delimiter):
    source = saved(tmp_path_factory.getbasetemp(), content)
    assert seems_to_be(source)
    with contextlib.suppress(FormatError):
        raw_sheets(source, ReadOptions(delimiter=delimiter))
        for table in read_tables(source, ReadOptions(delimiter=delimiter)):
            found = Contents(table)
            assert len(found.rows) == len(found.lines) == len(set(found.lines))
