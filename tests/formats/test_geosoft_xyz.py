import pytest

from formats import geosoft_xyz, text
from formats.errors import FormatError
from formats.source import Source
from tests.formats.reading import read_with, saved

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
    monkeypatch.setattr(text, "CHUNK_BYTES", chunk_bytes)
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


def test_a_marker_may_be_a_letter_and_a_number(tmp_path):
    cells = read(tmp_path, "/ X Y MAG\nL10\n1 2 3\nT90.1\n4 5 6\n").cells
    assert (cells["Line"], cells["LineType"]) == (["10", "90.1"], ["Line", "Tie"])
