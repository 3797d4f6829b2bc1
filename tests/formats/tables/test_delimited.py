import csv
import io
import lzma

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.detect import raw_sheets
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from formats.tables import delimited
from formats.text import decoding
from formats.text.numbers import parse_numbers
from tests.formats.table_files import contents, saved
from tests.shared_data import real_file

NAMES = ["name", "x", "g"]
ROWS = [["A", "1.5", "10"], ["B", "2.5", "20"]]


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: contents(saved(tmp_path, content), **options)


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        ("name,x,g\nA,1.5,10\nB,2.5,20\n", [2, 3]),
        ("name;x;g\r\nA;1.5;10\r\nB;2.5;20", [2, 3]),
        ("name\tx\tg\rA\t1.5\t10\rB\t2.5\t20\r", [2, 3]),
        ("name | x | g\n-----|---|---\nA | 1.5 | 10\nB | 2.5 | 20\n", [3, 4]),
        ("| name | x | g |\n| A | 1.5 | 10 |\n| B | 2.5 | 20 |\n", [2, 3]),
        ("  name   x   g\n  A  1.5 10 \n  B\t2.5    20\n", [2, 3]),
        ("name\t\tx\tg\nA\t1.5\t\t\t10\nB 2.5\t20\n", [2, 3]),
        ('"name", "x", "g"\n"A", "1.5", 10\n" B ", 2.5 ,"20"\n', [2, 3]),
        ("sep=;\nname;x;g\nA;1.5;10\nB;2.5;20\n", [3, 4]),
        ("Survey of Soria, 1987\n\nname,x,g\nA,1.5,10\n\n,,\nB,2.5,20\n\n", [4, 7]),
        ("Survey;;\nDensity;2.67;\n;;\nname;x;g\nA;1.5;10\nB;2.5;20\n", [5, 6]),
        ("Gravity survey, Soria, Spain\nname,x,g\nA,1.5,10\nB,2.5,20\n", [3, 4]),
        ("name,x,g\n,-,-\nA,1.5,10\nB,2.5,20\n", [3, 4]),
        ("Client,IGME,Madrid\n\nname,x,g\nA,1.5,10\nB,2.5,20\n", [4, 5]),
        (",Position,Gravity\nname,x,g\nA,1.5,10\nB,2.5,20\n", [3, 4]),
        ("Survey of Soria\nname x g\nA 1.5 10\nB 2.5 20\n", [3, 4]),
        ('# one, two, three\nname,x,g\nA,1.5,10\n# a 5" nail\nB,2.5,20\n// end', [3, 5]),
        ("# made in 2020\n# name x g\nA 1.5 10\nB 2.5 20\n", [3, 4]),
        ("#name,x,g\nA,1.5,10\nB,2.5,20\n", [2, 3]),
        ("name,x,g,\nA,1.5,10,\nB,2.5,20,\n", [2, 3]),
        ("name,x,g\nA,1.5,10,\nB,2.5,20,,\n", [2, 3]),
        ("name,x,g,,\nA,1.5,10\nB,2.5,20\n", [2, 3]),
        ("Soria\nname,x,g\nA,1.5,10\nSoria\nNAME,X,G\nB,2.5,20\n", [3, 6]),
    ],
)
def test_every_layout_gives_the_same_rows_on_their_own_lines(read, content, lines):
    found = read(content)
    assert (found.names, found.rows, found.lines, found.problems) == (NAMES, ROWS, lines, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding_is_read(read, encoding):
    found = read("Estación;Cota\nPeñón;12\n".encode(encoding))
    assert (found.names, found.rows) == (["Estación", "Cota"], [["Peñón", "12"]])


@pytest.mark.parametrize(
    "top",
    [
        "name,x (m),g [mGal]",
        "name,x,g\n,m,mGal",
        "name,x,g\n-,(m),[mGal]",
    ],
)
def test_units_come_from_the_headings_or_the_row_below(read, top):
    found = read(f"{top}\nA,1.5,10\nB,2.5,20\n")
    assert (found.units, found.rows) == ([None, "m", "mGal"], ROWS)


def test_spaces_inside_headings_and_names_survive_in_aligned_text(read):
    assert read("x (m) g (mGal)\n1.5 10\n2.5 20\n").names == ["x (m)", "g (mGal)"]
    found = read("Site name   X UTM  g\nEl Pardo    1.5    10\nSoria       2.5    20\n")
    assert (found.names, found.rows[0]) == (["Site name", "X UTM", "g"], ["El Pardo", "1.5", "10"])


@pytest.mark.parametrize("first", ["A,abc,def", "A,n/a,n/a", "A,,", "A,abc,10"])
def test_a_faulty_first_row_stays_in_the_data(read, first):
    found = read(f"name,x,g\n{first}\nB,2.5,20\nC,3.5,30\n")
    assert (found.names, found.lines) == (NAMES, [2, 3, 4])


@pytest.mark.parametrize("title", ["", "Soria\n", "# Soria\n"])
def test_columns_without_a_header_are_numbered(read, title):
    found = read(f"{title}A 1.5 10\nB 2.5 20\n")
    assert (found.names, found.rows) == (["column1", "column2", "column3"], ROWS)


def test_numbers_above_the_header_are_left_with_a_warning(read):
    found = read("Base,0.5,979\nname,x,g\nA,1.5,10\nB,2.5,20\n")
    assert found.rows == ROWS
    assert "line 2" in found.table.warnings[0]


def test_empty_and_repeated_headings_get_names_of_their_own(read):
    found = read(",g,g\n1,2,3\n")
    assert found.names == ["column1", "g", "g_column3"]
    assert "repeated" in found.table.warnings[0]


def test_quoted_line_breaks_keep_later_line_numbers_true(read):
    found = read('name,"x\n(m)",g\n"A, the ""old""\n\none",1.5,10\nB,2.5,20\n')
    assert found.names == ["name", "x (m)", "g"]
    assert (found.rows[0][0], found.lines) == ('A, the "old"\n\none', [3, 6])


def test_seconds_of_arc_are_no_quotes(read):
    found = read("lat,lon\n40°25'12\"N,3°42'00\"W\n41°00'00\"N,3°00'30\"W\n")
    assert found.rows == [["40°25'12\"N", "3°42'00\"W"], ["41°00'00\"N", "3°00'30\"W"]]


@pytest.mark.parametrize(
    ("rows", "bad_lines"),
    [('"A,1.5,10\nB,2.5,20\n', [2]), ('",1.5,10\n",2.5,20\n', [2, 3]), ('"A,1,2\n"B",2,3\n', [2])],
)
def test_a_stray_quote_swallows_no_rows(read, rows, bad_lines):
    found = read(f"name,x,g\n{rows}C,3.5,30\n")
    assert [problem.line for problem in found.problems] == bad_lines
    assert sorted(found.lines + bad_lines) == [2, 3, 4]


def test_rows_of_the_wrong_width_are_all_reported(read):
    found = read("name,x,g\nZ,1\nA,1.5,10\nY,1,5,10\nB,2.5,20\n")
    assert found.rows == ROWS
    assert [(problem.file, problem.line) for problem in found.problems] == [
        ("survey.csv", 2),
        ("survey.csv", 4),
    ]
    assert "4 cells where the table has 3" in found.problems[1].message


def test_decimal_commas_between_commas_are_not_misread(read):
    found = read("x,y,g\n1,5,2,5,3,5\n4,5,5,5,6,5\n7,5,8,5,9,5\n")
    assert (found.rows, len(found.problems)) == ([], 3)


@pytest.mark.parametrize("last", ["99,4", "99,4,12.3", "99,4,"])
def test_a_cut_off_last_row_is_reported(read, last):
    found = read("n,x,g\n" + "".join(f"{n},4,12.{n:03}\n" for n in range(20)) + last)
    assert len(found.rows) == 20
    assert [(p.line, p.message) for p in found.problems] == [(22, "The last row is cut off.")]


@pytest.mark.parametrize("second", ["y,x,g", "x,y,height"])
def test_a_second_table_with_other_columns_refuses_the_file(read, second):
    with pytest.raises(FormatError, match=r"line 3.*another order"):
        read(f"x,y,g\n1,2,3\n{second}\n2,1,3\n")


def test_a_name_may_begin_with_a_hash(read):
    found = read("name,x,g\n#1,1.5,10\n# 2,2.5,20\nC,3.5,30\n#N/A,4.5,40\n")
    assert [row[0] for row in found.rows] == ["#1", "C", "#N/A"]
    assert "comment mark" in found.table.warnings[0]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a;b\n1,234;2,5\n", {}, 1.234),
        ("1,234;2,5\n3,5;4,5\n", {}, 1.234),
        ("1,234 2,5\n3,5 4,5\n", {}, 1.234),
        ('a,b\n"1,234","2,5"\n', {}, 1.234),
        ("a;b\n1.234,5;2\n", {}, 1234.5),
        ("a,b\n1.234,2\n", {}, 1.234),
        ("a;b\n1,234;2\n", {"decimal": ","}, 1.234),
        ("a;b\n1.234;2\n", {"decimal": ","}, 1234),
        ("a;b\n1,234;2\n" + "1;2\n" * 3000 + "1;2,5\n", {}, 1.234),
    ],
    ids=range(9),
)
def test_the_decimal_mark_is_found_or_given(read, content, options, expected):
    table = read(content, **options).table
    cells = next(table.batches()).cells[table.columns[0].name]
    assert parse_numbers(cells, table.decimal)[0][0] == expected


@pytest.mark.parametrize("content", ["a;b\n1,234;2\n", "a\tb\n1.234\t2\n", 'a,b\n"1,234",2\n'])
def test_an_ambiguous_mark_is_refused_with_the_option(read, content):
    with pytest.raises(FormatError, match=r"line 2, '1.234'.*--decimal"):
        read(content)


@pytest.mark.parametrize("ragged", ["", "1\n"])
def test_one_guarding_apostrophe_is_taken_off(read, ragged):
    found = read(f"a,b\n'=SUM(A1),1\n''-x,2\n's-Hertogenbosch,3\n'@,4\n{ragged}")
    assert [row[0] for row in found.rows] == ["=SUM(A1)", "'-x", "'s-Hertogenbosch", "@"]


def test_the_delimiter_can_be_given(read):
    assert read("a:b\n1:2\n", delimiter=":").rows == [["1", "2"]]
    assert read("a\tb\n1\t2\n", delimiter="tab").rows == [["1", "2"]]
    with pytest.raises(FormatError, match="--delimiter"):
        read("a,b\n1,2\n", delimiter="ab")


@pytest.mark.parametrize(
    ("content", "reason"),
    [("name,x,g\n", "no rows"), ("Dear all,\nhere is the survey.\nRegards\n", "No table")],
)
def test_text_without_data_is_refused(read, content, reason):
    with pytest.raises(FormatError, match=reason):
        read(content)


def test_only_tables_are_recognised(tmp_path):
    assert delimited.recognises(saved(tmp_path, "a;b\n1;2\n"))
    assert not delimited.recognises(saved(tmp_path, '{"a": 1,\n"b": 2,\n}'))
    assert not delimited.recognises(Source(tmp_path / "absent", "absent"))


def test_raw_rows_keep_titles_and_ragged_rows(tmp_path):
    source = saved(tmp_path, "sep=;\nSEV 1;;SEV 2\n\n1,5;20;1,5;30\n")
    (sheet,) = raw_sheets(source, ReadOptions())
    assert [(row.line, row.cells) for row in sheet.rows] == [
        (2, ["SEV 1", "", "SEV 2"]),
        (4, ["1,5", "20", "1,5", "30"]),
    ]
    assert sheet.decimal == ","


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    notes=st.lists(st.text('ab ,;"\nñ', max_size=8), min_size=1, max_size=12),
    delimiter=st.sampled_from(",;\t|"),
    chunk_bytes=st.sampled_from([7, 40, 1 << 20]),
)
def test_agrees_with_the_csv_module_wherever_blocks_end(
    tmp_path_factory, notes, delimiter, chunk_bytes
):
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerow(["n", "note", "g"])
    lines = []
    for number, note in enumerate(notes):
        lines.append(stream.getvalue().count("\n") + 1)
        writer.writerow([number, note, 0.5])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "CHUNK_BYTES", chunk_bytes)
        found = contents(saved(tmp_path_factory.getbasetemp(), stream.getvalue()))
    assert found.rows == [[str(n), note.strip() or None, "0.5"] for n, note in enumerate(notes)]
    assert found.lines == lines


def test_the_rock_catalogue_has_its_published_counts():
    found = contents(Source.of(real_file("petrophysics/rpc_CC-BY-SA.csv")))
    assert (len(found.rows), len(found.names), found.problems) == (5141, 41, [])
    assert sum(row[found.names.index("Vp")] is not None for row in found.rows) == 4432


def test_osborne_streams_in_batches(tmp_path):
    content = lzma.decompress(real_file("airborne/osborne-magnetic.csv.xz").read_bytes())
    (table,) = delimited.read(saved(tmp_path, content), ReadOptions())
    sizes = [len(batch) for batch in table.batches()]
    assert sum(sizes) == 990_987
    assert max(sizes) < 65_536


def test_a_quote_left_open_in_a_large_file_spoils_one_row(read):
    found = read('name,g\n"A,1\n' + f"{'B' * 60},2\n" * 5000)
    assert (len(found.rows), [problem.line for problem in found.problems]) == (5000, [2])
