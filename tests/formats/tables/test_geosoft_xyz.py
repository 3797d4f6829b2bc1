import pytest

from formats.errors import FormatError
from formats.source import Source
from formats.tables import geosoft_xyz
from formats.text import decoding
from tests.formats.reading import read_with, saved
from themes.columns.stated_values import stated_nulls

EXPORT = """\
/ ------------------------------------------------------------------------------
/ XYZ EXPORT [03/14/2019]
/ DATABASE   [.\\Almadén.gdb]
/ ------------------------------------------------------------------------------
/
/         X           Y        MAG
/========== =========== ==========
/
//Flight 12
//Date 2019/03/02
Line 1010
   340000.5   4290000.0   44120.25
   340010.5   4290001.0          *
//Flight 13
//Date 2019/03/03
Tie  9010.1
   340500.0   4291000.0     -12.50
"""


def read(tmp_path, content, encoding="utf-8"):
    return read_with(geosoft_xyz, saved(tmp_path / "a.xyz", content, encoding))


@pytest.mark.parametrize("chunk_bytes", [16, 1 << 20])
@pytest.mark.parametrize(("encoding", "end"), [("cp1252", "\r\n"), ("utf-16", "\n")])
def test_markers_and_notes_become_columns(tmp_path, monkeypatch, chunk_bytes, encoding, end):
    monkeypatch.setattr(decoding, "CHUNK_BYTES", chunk_bytes)
    result = read(tmp_path, EXPORT.replace("\n", end), encoding)
    assert result.cells == {
        "X": ["340000.5", "340010.5", "340500.0"],
        "Y": ["4290000.0", "4290001.0", "4291000.0"],
        "MAG": ["44120.25", None, "-12.50"],
        "Line": ["1010", "1010", "9010.1"],
        "LineType": ["Line", "Line", "Tie"],
        "Flight": ["12", "12", "13"],
        "Date": ["2019/03/02", "2019/03/02", "2019/03/03"],
    }
    assert (result.lines, result.table.crs) == ([12, 13, 17], None)


@pytest.mark.parametrize(
    "content",
    [
        "/X,Y,MAG\nLine 1\n1.5,2.5,3.25\n",
        "X Y MAG\nLine 1\n1.5 2.5 3.25\n",
        "/ flown in May\nX Y MAG\nLine 1\n1.5 2.5 3.25\n",
        "Magnetometer 123 v7.0 1 II 2006\ndatum 44000.00\n\n/X Y MAG\nline 0010\n1.5 2.5 3.25\n",
        "/X;Y;MAG\nLINE 1;;\n1,5;2,5;3,25\n",
        "/ X Y MAG\nLine1\n1,5\t2,5\t3,25\n",
        "/ X Y MAG\n/ flown in May\n1.5 2.5 3.25\n",
        "/ X Y MAG\n/ m m nT\n1.5 2.5 3.25\n",
    ],
)
def test_other_spellings(tmp_path, content):
    result = read(tmp_path, content)
    assert [result.numbers(name)[0] for name in ("X", "Y", "MAG")] == [1.5, 2.5, 3.25]


@pytest.mark.parametrize("header", ["/ X Y G\n/ (m) (m) (mGal)\n", "/ X (m) Y (m) G (mGal)\n"])
def test_units_are_kept(tmp_path, header):
    columns = read(tmp_path, header + "1 2 3\n").table.columns
    assert [column.unit for column in columns] == ["m", "m", "mGal"]


def test_columns_without_names_are_numbered(tmp_path):
    result = read(tmp_path, "Line 5\n1 2 3\n")
    assert list(result.cells)[:4] == ["column1", "column2", "column3", "Line"]
    assert "--map" in result.table.warnings[0]


def test_a_record_of_another_length_is_a_problem(tmp_path):
    result = read(tmp_path, EXPORT + "1 2 3 4\n340510.0 42")
    assert [problem.line for problem in result.problems] == [18, 19]
    assert "cut off" in result.problems[1].message
    assert len(result.lines) == 3


def test_a_file_cut_inside_its_last_number_is_a_problem(tmp_path):
    result = read(tmp_path, "/ X Y MAG\n" + "1 2 44120.20\n" * 12 + "1 2 441")
    assert "cut off" in result.problems[0].message
    assert len(result.lines) == 12


def test_joined_exports_must_agree_on_their_columns(tmp_path):
    assert len(read(tmp_path, EXPORT + EXPORT).lines) == 6
    with pytest.raises(FormatError, match="line 18: The columns change"):
        read(tmp_path, EXPORT + "/ Y X MAG\n1 2 3\n")


@pytest.mark.parametrize(
    "content",
    ["", "X,Y\n1,2\n", "1 2 3\n", "/\tCG-5 SURVEY\nLine 0.000N\n1 2 3\n", "// code\nx = 1"],
)
def test_other_text_is_not_recognised(tmp_path, content):
    assert not geosoft_xyz.recognises(Source.of(saved(tmp_path / "a.xyz", content)))


@pytest.mark.parametrize(
    ("line", "tie", "names"),
    [
        ("L10", "T90.1", ["10", "90.1"]),
        ("LI 10", "TI 90", ["10", "90"]),
        ("Line Norte", "Tie 90 / reflown", ["Norte", "90"]),
    ],
)
def test_other_markers(tmp_path, line, tie, names):
    cells = read(tmp_path, f"/ X Y MAG\n{line}\n1 2 3\n{tie}\n4 5 6\n").cells
    assert (cells["Line"], cells["LineType"]) == (names, ["Line", "Tie"])


def test_angles_with_points_count_as_values(tmp_path):
    assert read(tmp_path, "/ LON LAT G\nLine 1\n-3.42.15.00 40.10.10.00 3\n").cells["Line"] == ["1"]


def test_quotes_hold_a_text_together(tmp_path):
    cells = read(tmp_path, '/ X Y NAME G\n1 2 "Base 1" 3\n1 2 "" 4\n1 2 P2 5\n').cells
    assert (cells["NAME"], cells["G"]) == (["Base 1", None, "P2"], ["3", "4", "5"])


def test_an_empty_cell_between_tabs_shifts_no_column(tmp_path):
    cells = read(tmp_path, "/X\tY\tMAG\tALT\n1\t2\t\t4\n1\t2\t\t5\n1\t2\t3\t6\n").cells
    assert (cells["MAG"], cells["ALT"]) == ([None, None, "3"], ["4", "5", "6"])


def test_a_dummy_may_stand_below_its_keyword(tmp_path):
    table = read(tmp_path, "/DUMMY\n/9999\n/ UTMX UTMY RHO[1]\n1 2 9999\n").table
    assert (stated_nulls(table.notes)[0], table.columns[2].unit) == ([9999], None)
