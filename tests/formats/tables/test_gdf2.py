import pytest

from formats.errors import FormatError
from formats.source import Source
from formats.tables import gdf2
from tests.formats.reading import read_with, saved
from tests.shared_data import real_file

DEFINITION = """\
DEFN   ST=RECD,RT=COMM;RT:A4;COMMENTS:A76
DEFN 1 ST=RECD,RT=;SITE:A6;LINE:I4
DEFN 2 ST=RECD,RT=;MAG:F9.2:UNIT=nT,NULL=-9999.0,NAME=Total field, levelled
DEFN 3 ST=RECD,RT=;EM:2F5.1:UNIT:ppm:NULL=-9.9;END DEFN
"""
FIXED = """\
COMM flown in May
Peña 11010144120.25100.5200.5
      1020 -9999.00 -9.9  3.0
"""
ZONE_30 = (
    "PROJED50 / UTM zone 30N     ED50      6378388 0.08199188998 0"
    "Transverse Mercator      0 -3 0.9996 500000 0\n"
)


def read(tmp_path, data, definition=DEFINITION):
    saved(tmp_path / "A.DFN", definition)
    return read_with(gdf2, saved(tmp_path / "a.dat", data))


def test_fixed_widths_part_values_that_touch(tmp_path):
    result = read(tmp_path, FIXED)
    assert result.cells == {
        "SITE": ["Peña 1", None],
        "LINE": ["1010", "1020"],
        "MAG": ["144120.25", None],
        "EM[1]": ["100.5", None],
        "EM[2]": ["200.5", "3.0"],
    }
    assert result.lines == [2, 3]
    assert [column.unit for column in result.table.columns] == [None, None, "nT", "ppm", "ppm"]
    assert result.table.columns[2].description == "Total field, levelled"
    assert result.table.crs is None


@pytest.mark.parametrize(
    "record",
    [
        "A 7 1.5 2 3",
        "A\t7\t1.5\t\t3",
        "A,7,1.5,2,3",
        "A;7;1,5;2;3",
        "DATAA        7     1.50  2.0  3.0",
        "    A        7     1.50  2.0  3.0",
        "DATA A 7 1.5 2 3",
    ],
)
def test_other_layouts_of_a_record(tmp_path, record):
    result = read(tmp_path, record + "\n")
    assert result.cells["SITE"] == ["A"]
    assert [result.numbers(name)[0] for name in ("LINE", "MAG", "EM[2]")] == [7, 1.5, 3]


def test_a_record_cut_inside_its_last_value_is_a_problem(tmp_path):
    result = read(tmp_path, FIXED + "B     1030    10.00  1.0 12")
    (problem,) = result.problems
    assert (problem.line, result.lines) == (4, [2, 3])
    assert "cut off" in problem.message


def test_an_implied_decimal_point_is_pointed_out(tmp_path):
    assert "MAG" in read(tmp_path, "A        7  4412025  2.0  3.0\n").table.warnings[0]


def test_all_faults_of_the_definition_are_reported(tmp_path):
    with pytest.raises(FormatError) as caught:
        read(tmp_path, FIXED, DEFINITION.replace("I4", "Q4").replace("F9.2", "F"))
    assert [(p.file, p.line) for p in caught.value.problems] == [("A.DFN", 2), ("A.DFN", 3)]


def test_an_absurd_array_is_refused(tmp_path):
    with pytest.raises(FormatError, match="more than 10000 fields"):
        read(tmp_path, FIXED, DEFINITION.replace("2F5", "999999F5"))


def test_a_definition_without_data_says_what_is_missing(tmp_path):
    with pytest.raises(FormatError, match="both files"):
        read_with(gdf2, saved(tmp_path / "a.dfn", DEFINITION))


def test_a_definition_leads_to_its_data_and_claims_no_other_file(tmp_path):
    read(tmp_path, FIXED)
    saved(tmp_path / "a.csv", "x,y\n1,2\n")
    assert not gdf2.recognises(Source.of(tmp_path / "a.csv"))
    assert read_with(gdf2, tmp_path / "A.DFN").table.source.name == "a.dat"


def test_the_crs_comes_from_a_proj_record(tmp_path):
    saved(tmp_path / "a.met", ZONE_30)
    assert read(tmp_path, FIXED).table.crs == "EPSG:23030"


def test_companions_that_disagree_give_no_crs(tmp_path):
    saved(tmp_path / "a.met", ZONE_30)
    saved(tmp_path / "a.prj", "EPSG:25830")
    table = read(tmp_path, FIXED).table
    assert table.crs is None
    assert "--epsg" in table.warnings[0]


@pytest.mark.parametrize(
    ("name", "shape", "crs", "spans"),
    [
        (
            "airborne/Example_AeroMag_MuppetTown_2009",
            (1050, 17),
            "EPSG:28355",
            {"MAGCOMP": (58091.539, 58268.254), "RAD_ALT": (30.56, 42.28)},
        ),
        (
            "airborne/Example_Rad_BowsersCastle_2012",
            (94, 29),
            None,  # declared in zone 55, with fields named for zone 56
            {"POTFIN": (1.990, 2.227), "TOTFIN": (25.256, 43.838)},
        ),
        (
            "gravity/Example_Gravity_NeverNeverLand_1904",
            (265, 26),
            "EPSG:28354",
            {"OBS_GRAV": (9795075.58, 9795738.81), "BA_TC": (-469.71, 0.79)},
        ),
        (
            "gravity/Example_Gravity_Springfield_1989",
            (56, 13),
            "EPSG:28355",
            {"BA": (-127.578, -117.984)},
        ),
    ],
)
def test_real_sets(name, shape, crs, spans):
    result = read_with(gdf2, real_file(f"{name}.dat"))
    assert (len(result.lines), len(result.cells)) == shape
    assert result.table.crs == crs
    for column, span in spans.items():
        assert result.span(column) == pytest.approx(span, abs=5e-4)
    cut_off = [problem.line for problem in result.problems if "cut off" in problem.message]
    assert cut_off == [problem.line for problem in result.problems] == [1051] * ("Muppet" in name)


@pytest.mark.parametrize(
    ("field", "blank"),
    [
        ("F12.2:UNIT=nT NULL=-99.0", "-99.00"),
        ("F12.2:NULL=-99.0 UNIT=nT", "-99.00"),
        ("F12.2:UNIT=nT;NULL=-99.0", "-99.00"),
        ("F12.2 UNIT=nT,NULL_VALUE=-99.0 total field", "-99.00"),
        ("F12.2:UNIT=nT,NULL=-9999.999", "-10000.00"),
        ("F12.2:UNIT=nT,NULL=-999999.99", "-1000000.00"),
        ("1PE12.2:UNIT=nT,NULL=-99", "-9.90E+01"),
        ("ES12.2:UNIT=nT,NULL=-99", "-9.90E+01"),
    ],
)
def test_a_null_is_found_however_it_is_declared_and_printed(tmp_path, field, blank):
    definition = f"DEFN 1 ST=RECD,RT=;LINE:I4;MAG:{field}\n"
    result = read(tmp_path, f"LINE MAG\n  10{blank:>12}\n  10      -98.50\n", definition)
    assert (result.cells["MAG"], result.table.columns[1].unit) == ([None, "-98.50"], "nT")


def test_an_asterisk_may_close_each_record(tmp_path):
    result = read(tmp_path, "A     1010144120.25100.5200.5 *\n")
    assert (result.cells["EM[2]"], result.problems) == (["200.5"], [])
