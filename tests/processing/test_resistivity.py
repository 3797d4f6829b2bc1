import numpy as np
import pytest

from formats.errors import FormatError
from tests.archive import load, records
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file
from themes.columns.options import InputOptions


@pytest.fixture
def reduce(tmp_path):
    def reduce(text, parameters=None, **options):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        record = run_tool(
            "resistivity", tmp_path / "sheet.csv", tmp_path / "out", parameters, **options
        )
        (name,) = (each["name"] for each in record["outputs"] if each["name"].endswith(".csv"))
        return read_csv(tmp_path / "out" / name), record

    return reduce


def numbers(rows, heading="RESISTIVITY_OHM_M"):
    return [float(row[heading]) for row in rows]


def printed_rows(first_words, last_words):
    """A table of the thesis that the method comes from."""
    path = real_file("ves/SOURCES.md").parents[2] / "reference" / "field-reductions.txt"
    if not path.exists():
        pytest.skip("The thesis is absent.")
    text = path.read_text(encoding="utf-8").split(first_words)[1].split(last_words)[0]
    rows = ([cell.strip() for cell in line.split("\t")] for line in text.splitlines())
    return [row for row in rows if row[0].isdigit() and len(row) > 5]


@pytest.mark.parametrize(
    ("column", "k", "misprints"),
    [(1, 21.8, "50 60 90"), (3, 43.7, "15 44 57"), (5, 65.5, "46 56 80")],
)
@pytest.mark.usefixtures("blank_plots")
def test_the_printed_sections(reduce, column, k, misprints):
    rows = printed_rows("SECCION DE RESISTIVIDAD N°", "SONDOO VERTICAL")
    rows = [row for row in rows if row[0] not in misprints.split()]
    text = "EST. N°,LECTURA\n" + "".join(f"{row[0]},{row[column]}\n" for row in rows)
    found, record = reduce(text, {"k": k})
    assert (len(found), record["draft"]) == (39, None)
    assert numbers(found) == pytest.approx([float(row[column + 1]) for row in rows], abs=0.001)
    assert [row["STATION"] for row in found] == [row[0] for row in rows]


def test_the_printed_sounding(reduce):
    rows = printed_rows("SONDOO VERTICAL", "SONDEO N°")
    rows = [row for row in rows if int(row[0]) not in (6, 22, 23, 26, 28, 33)]
    text = "Rc,a,LECTURA 2πV/I\n" + "".join(f"{row[1]},{row[2]},{row[4]}\n" for row in rows)
    found, _record = reduce(text, columns={"MN2": "a"})
    assert len(found) == 33
    assert numbers(found) == pytest.approx([float(row[5]) for row in rows], rel=0.01)
    assert numbers(found, "K_M") == pytest.approx([54.978 * float(r[2]) for r in rows], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "parameters", "k"),
    [
        ("a,R\n5,1", {"array": "wenner"}, 2 * np.pi * 5),
        ("a,R\n5,1", {"array": "pole-pole"}, 2 * np.pi * 5),
        ("a,n,R\n5,3,1", {"array": "dipole-dipole"}, np.pi * 3 * 4 * 5 * 5),
        ("a,n,R\n5,3,1", {"array": "pole-dipole"}, 2 * np.pi * 3 * 4 * 5),
        ("a,n,R\n5,3,1", {"array": "wenner-schlumberger"}, np.pi * 3 * 4 * 5),
        ("A,B,M,N,R\n0,,15,20,1", {}, 2 * np.pi * 3 * 4 * 5),
        ("XA,YA,XB,YB,XM,YM,XN,YN,R\n0,0,5,0,0,5,5,5,1", {}, 2 * np.pi * 5 / (2 - np.sqrt(2))),
        ("AB (ft),MN (ft),V (V),I (mA)\n30,10,0.02,20", {}, 2 * np.pi * 3.048),
        ("AB/2,MN/2,V/V,I/mA\n3,1,0.02,20", {"array": "schlumberger"}, 4 * np.pi),
        ("AB/2,MN/2,R (MΩ)\n3,1,1e-6", {}, 4 * np.pi),
        ("a,b,m,n,r\n1,4,2,3,1", {"spacing": 5}, 2 * np.pi * 5),
        ("a,b,m,n,r\n1,0,4,5,1", {"spacing": 5}, 2 * np.pi * 3 * 4 * 5),
        ("a,R\n5,1", {"array": "wenner", "level": 3}, 2 * np.pi * 15),
        ("AB/2;MN/2;K;Lectura\n7,5;2,5;5;1", {}, 5),
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_textbook_factors(reduce, text, parameters, k):
    assert numbers(reduce(text, parameters)[0]) == pytest.approx([k])


def test_a_section_has_its_stations_and_edwards_depths(reduce):
    lines = (f"{x},{x + 3 * a},{x + a},{x + 2 * a},{1 / a}" for a in (1, 2, 4) for x in range(5))
    rows, record = reduce("A,B,M,N,R\n" + "\n".join(lines))
    assert (record["summary"]["sections"], record["summary"]["soundings"]) == (1, 0)
    assert numbers(rows) == pytest.approx([2 * np.pi] * 15)
    assert (rows[-1]["STATION"], float(rows[-1]["MEDIAN_DEPTH_M"])) == (
        "10",
        pytest.approx(2.076, 1e-3),
    )


@pytest.mark.parametrize(("splices", "level"), [("first", 100), ("last", 150)])
@pytest.mark.usefixtures("blank_plots")
def test_shifted_segments_are_joined(reduce, splices, level):
    readings = [(3, 1, 100), (6, 1, 100), (9, 1, 100), (6, 2, 80), (9, 2, 80), (20, 2, 80)]
    readings += [(20, 5, 150), (50, 5, 150)]
    rows, _record = reduce(schlumberger_sheet(readings), {"splices": splices})
    assert numbers(rows) == pytest.approx([level] * 8)
    assert numbers(rows, "MEASURED_OHM_M") == pytest.approx([each[2] for each in readings])


def schlumberger_sheet(readings):
    lines = (f"{s},{b},{rho * 2 * b / np.pi / (s * s - b * b)}" for s, b, rho in readings)
    return "AB/2,MN/2,R\n" + "\n".join(lines)


@pytest.mark.parametrize(
    ("readings", "adjusted"),
    [
        ([(6, 1, 50), (9, 1, 50), (9, 2, 60), (12, 1, 50), (12, 2, 60), (20, 2, 60)], [50] * 6),
        ([(3, 1, 50), (6, 1, 65), (6, 1, 50), (9, 1, 50)], [50, 65, 50, 50]),
        ([(3, 1, 50), (6, 2, 65), (6, 2, 50), (9, 3, 50)], [50, 65, 50, 50]),
    ],
    ids=["both dipoles at each spacing", "a repeated reading", "one repeated in Wenner's array"],
)
@pytest.mark.usefixtures("blank_plots")
def test_only_a_change_of_mn_is_a_splice(reduce, readings, adjusted):
    rows, _record = reduce(schlumberger_sheet(readings), {"splices": "first"})
    assert numbers(rows) == pytest.approx(adjusted)


@pytest.mark.usefixtures("blank_plots")
def test_alternating_dipoles_are_joined_without_mn_too(reduce):
    text = "AB/2,K,R\n6,1,50\n9,1,50\n9,1,60\n12,1,50\n12,1,60\n20,1,60\n"
    assert numbers(reduce(text, {"splices": "last"})[0]) == pytest.approx([60] * 6)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (schlumberger_sheet([(3, 1, 5), (6, 1, 5), (9, 2, 6), (20, 2, 6)]), "left as measured"),
        ("AB/2,MN,R,Rho (ohm.m)\n3,1,5,62.8\n", "own resistivity differs"),
        ("AB/2,MN/2,R\n3,1,5\n6,,2\n", "row above"),
        ("a,b,m,n,r\n1,4,2,3,1\n", "--spacing"),
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_doubts_are_voiced(reduce, text, words):
    assert words in " ".join(reduce(text, {"splices": "first"})[1]["warnings"])


@pytest.mark.usefixtures("blank_plots")
def test_a_level_beside_wenners_spacing_must_be_explained(reduce):
    text, wenner = "a,n,R\n5,1,1\n5,2,1\n", {"array": "wenner"}
    with pytest.raises(FormatError, match="--map LEVEL=n"):
        reduce(text, wenner)
    rows, _record = reduce(text, wenner, columns={"LEVEL": "n"})
    assert numbers(rows) == pytest.approx([10 * np.pi, 20 * np.pi])


@pytest.mark.parametrize(
    ("text", "stations"),
    [
        ("A,B,M,N,R\n0,1000000,10,20,1\n5,1000000,15,25,1", [7.5, 12.5]),
        ("A,B,M,N,R\n-500,500,100,120,1\n-500,500,120,140,1\n-500,500,120,140,1", [110, 130, 130]),
        ("XA,YA,XM,YM,R\n500,700,506,708,1\n506,708,512,716,1", [0, 10]),
        ("station,K,R\n40,5,1\n,6,1\n50,5,1\n,6,1", [40, 40, 50, 50]),
    ],
    ids=["a remote electrode", "a gradient array", "an oblique line", "written once"],
)
@pytest.mark.usefixtures("blank_plots")
def test_readings_are_put_at_their_stations(reduce, text, stations):
    assert numbers(reduce(text)[0], "STATION") == pytest.approx(stations)


@pytest.mark.usefixtures("blank_plots")
def test_named_stations_keep_their_names(reduce):
    rows, _record = reduce("station,K,R\nE7,5,1\nE8,5,1\nE7,9,1\n")
    assert [row["STATION"] + row["STATION_NAME"] for row in rows] == ["1E7", "2E8", "1E7"]


@pytest.mark.usefixtures("blank_plots")
def test_numbered_readings_with_a_repeat_are_a_sounding(reduce):
    _rows, record = reduce("Estación,AB/2,MN/2,R\n1,3,1,5\n2,6,1,2\n3,6,1,2\n4,9,1,1\n")
    assert record["summary"]["soundings"] == 1


@pytest.mark.usefixtures("blank_plots")
def test_the_crs_goes_on_to_the_inversion(reduce, tmp_path):
    reduce("X,Y,AB/2,MN/2,R\n440000,4474000,3,1,5\n,,6,1,1\n", epsg=23030)
    run_tool("ves-inversion", tmp_path / "out/soundings.csv", tmp_path / "models")
    assert "//EPSG: 23030" in (tmp_path / "models/sheet.usf").read_text()


@pytest.mark.usefixtures("blank_plots")
def test_a_real_sheet_gives_its_own_resistivities(reduce):
    path = real_file("ves/Aung_San_Feb_07_raw.csv")
    rows, _record = reduce(path.read_text())
    assert numbers(rows) == pytest.approx(numbers(read_csv(path), "App. Res. (Ohm m)"), rel=2e-3)


@pytest.mark.usefixtures("blank_plots")
def test_a_miscopied_factor_is_pointed_out(reduce):
    rows, record = reduce("AB/2,MN/2,K,R\n15,5,26.8,1\n30,10,125.7,1", {"factor": "geometry"})
    assert numbers(rows)[0] == pytest.approx(20 * np.pi)
    assert any("line 2 it is 26.8" in each for each in record["warnings"])


@pytest.mark.django_db
@pytest.mark.usefixtures("blank_plots")
def test_soundings_are_ingested_where_they_were_measured(reduce, tmp_path):
    text = "SEV,X,Y,AB/2,MN/2,V (mV),I (mA)\nS1,440000,4474000,3,1,50,10\n,,,6,1,10,10\n"
    _rows, record = reduce(text + "S2,441000,4474500,3,1,20,10\n,,,6,1,5,10\n", epsg=25830)
    draft = record["draft"]
    load(draft["theme"], tmp_path / "out", epsg=InputOptions.from_json(draft["options"]).epsg)
    found = sorted(records("ves"), key=lambda each: each.values["NOMBRE"])
    assert [(each.values["NOMBRE"], each.values["COORX"]) for each in found] == [
        ("S1", 440_000),
        ("S2", 441_000),
    ]
    rho = found[0].measurements.numbers("sounding", "RESISTIVITY")
    assert rho == pytest.approx([20 * np.pi, 17.5 * np.pi])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("AB/2,MN/2,Lectura\n3,1,5", "--reading"),
        ("AB/2,MN/2,V (mV),I\n3,1,5,2", "Only one of V and I"),
        ("AB/2,MN/2,V (mV),I (kg)\n3,1,5,2", "does not suit"),
        ("AB/2,MN/2,V,I\n3,1,5,2\n6,1,5,0", "line 3, I .* zero"),
        ("AB/2,MN/2,R\n3,1,5\n1,3,5", "line 3, MN/2"),
        ("AB/2,MN/2,R\n3,,5\n6,1,5", "line 2.* no geometric factor"),
        ("XA,YA,XB,YB,XM,YM,XN,YN,R\n0,7,30,,10,7,20,7,1", "line 2, YB.* one coordinate"),
        ("XA,YA,XM,YM,R\n-3.5,40.2,-3.4999,40.2,1", "look like degrees"),
        ("AB/2,MN/2,R\n3,1,0", "reading is zero"),
        ("A,B,M,N,R\n0,3,1,2,1\n0,3,0,2,1", "line 3.* no geometric factor"),
        ("a,R\n5,1", "--array"),
        ("AB/2,MN/2\n5,1", "No column holds the readings"),
    ],
)
def test_refusals(reduce, text, words):
    with pytest.raises(FormatError, match=words):
        reduce(text)
