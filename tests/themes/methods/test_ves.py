import numpy as np
import openpyxl
import pytest

from geophysics.resistivity.splices import segments
from tests.archive import load, records
from tests.formats.sounding_files import MDL, TEM_USF, USF, dos, saved
from tests.shared_data import real_file
from tests.themes.soundings import column, native_files, only_item, plots, read, survives_mutations
from themes.methods.ves import THEME

TABLE = "AB/2 (m),MN/2 (m),Rho (ohm.m)\n2,0.5,100\n10,0.5,80\n10,2,84\n50,2,12.5\n"


def curve(item):
    return column(item, "sounding", "SPACING"), column(item, "sounding", "RESISTIVITY")


def real(folder, name):
    return read("ves", folder, {name: real_file(f"ves/{name}").read_bytes()})


@pytest.mark.parametrize(
    ("name", "rows", "spacings", "first", "last"),
    [
        ("Mawlamyine_data_locations_1.csv", 26, (5, 400), [1400.55], [1156.91]),
        ("Mawlamyine_data_locations_3.csv", 26, (5, 350), [757.47], [93.55]),
        ("Aung_San_Feb_07_raw.csv", 24, (6, 142), [289.82], [221.64]),
        ("boundiali_ves.csv", 33, (1, 110), [107, 93, 75, 104], [84, 104, 104, 118]),
        ("dcves_gbalo.csv", 32, (1, 100), [943, 294, 1125, 457], [142, 95, 156, 110]),
    ],
)
def test_real_field_tables(tmp_path, name, rows, spacings, first, last):
    reading = real(tmp_path, name)
    curves = [curve(each) for each in reading.items]
    assert {(len(ab2), ab2[0], ab2[-1]) for ab2, _rho in curves} == {(rows, *spacings)}
    assert ([rho[0] for _, rho in curves], [rho[-1] for _, rho in curves]) == (first, last)
    assert (sum(each.count for each in reading.items), reading.problems) == (rows, [])
    arrays = {each.values["DISPOSIT"] for each in reading.items}
    assert arrays == {"WENNER" if name.startswith("Aung") else "SCHLUMBERGER"}


def test_miscopied_resistivities_are_pointed_out_and_kept(tmp_path):
    (item,) = real(tmp_path, "Mawlamyine_data_locations_1.csv").items
    assert len(item.warnings) == 2
    assert "789.04, but K·V/I is 798.0" in item.warnings[0]
    assert 452.79 in curve(item)[1]


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Sondeo en La Roda\n\nAB;MN;ρa\n4;1;100\n20;1;80\n20;4;84\n100;4;12,5\n",
        "n\tab2_m\tmn2_m\tapp_res\terror\n1\t2\t.5\t100\t3\n2\t10\t.5\t80\t3\n"
        "3\t10\t2\t84\t3\n4\t50\t2\t12.5\t3\n",
        "AB/2 (cm),MN/2,Rho (kohm.m)\n200,0.5,0.1\n1000,0.5,0.08\n1000,2,0.084\n5000,2,0.0125\n",
    ],
)
def test_headings_and_units_as_people_write_them(tmp_path, text):
    item = only_item("ves", tmp_path, {"s1.csv": text})
    assert (item.name, *curve(item)) == ("s1", [2, 10, 10, 50], [100, 80, 84, 12.5])
    assert column(item, "sounding", "MN2") == [0.5, 0.5, 2, 2]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("AB/2,A,B\n2,10,30\n5,20,40\n9,,50\n", ["A", "B"]),
        ("Orden,A,AB/2,B\n1,10,2,30\n2,20,5,40\n3,,9,50\n", ["A", "B"]),
        ("AB/2,Rho,AB/2,Rho\n2,10,2,30\n5,20,5,40\n,,9,50\n", ["t-1", "t-2"]),
        ("SEV,AB/2,Rho\nA,2,10\n,5,20\nB,2,30\n,5,40\n,9,50\n", ["A", "B"]),
    ],
)
def test_several_soundings_in_one_table(tmp_path, text, names):
    reading = read("ves", tmp_path, {"t.csv": text})
    assert [each.name for each in reading.items] == names
    assert list(map(curve, reading.items)) == [([2, 5], [10, 20]), ([2, 5, 9], [30, 40, 50])]


def test_each_worksheet_is_a_sounding(tmp_path):
    book = openpyxl.Workbook()
    for name in ("North", "South"):
        sheet = book.create_sheet(name)
        for row in (["AB/2", "Resistividad"], [1.5, 30], [3, 41.5]):
            sheet.append(row)
    book.save(tmp_path / "made.xlsx")
    reading = read("ves", tmp_path, {"a.xlsx": (tmp_path / "made.xlsx").read_bytes()})
    assert {each.name: curve(each) for each in reading.items} == dict.fromkeys(
        ("North", "South"), ([1.5, 3], [30, 41.5])
    )


def test_namesakes_of_two_files_are_told_apart(tmp_path):
    text = "AB/2,SE1,SE2\n2,10,30\n5,20,40\n"
    reading = read("ves", tmp_path, {"a.csv": text, "b.csv": text})
    assert [each.name for each in reading.items] == ["a-SE1", "a-SE2", "b-SE1", "b-SE2"]


def test_an_unknown_heading_needs_map(tmp_path):
    files = {"a.csv": "L,Rho\n2,10\n5,20\n"}
    assert "--map SPACING" in read("ves", tmp_path, files).problems[0].remedy
    assert curve(only_item("ves", tmp_path, files, columns={"SPACING": "L"})) == ([2, 5], [10, 20])


def test_a_resistance_is_not_taken_for_a_resistivity(tmp_path):
    reading = read("ves", tmp_path, {"a.csv": "AB/2,K,R,V/I\n2,5,10,10\n5,38,2,2\n"})
    assert (reading.items, "--map RESISTIVITY" in reading.problems[0].remedy) == ([], True)


def test_a_table_may_give_the_position(tmp_path):
    item = only_item("ves", tmp_path, {"a.csv": "X,Y,AB/2,Rho\n492000,4336000,2,10\n,,5,20\n"})
    assert (item.position.x, item.position.y, item.position.crs) == ([492000], [4336000], None)


@pytest.mark.parametrize(
    "text",
    [
        "SEV,X,Y,AB,Nivel\nA,492000,4336000,1000,12\nB,493000,4336000,2000,15\n",
        "Notes on the survey.\nAB/2 reaches 500 m, and resistivities are in ohm.m.\n",
    ],
)
def test_an_inventory_or_a_note_is_no_sounding(tmp_path, text):
    assert not THEME.native.recognises(saved(tmp_path, "a.txt", text))


def test_each_impossible_reading_costs_its_row(tmp_path):
    reading = read("ves", tmp_path, {"a.csv": TABLE + "60,2,200000\n70,2,-3\n80,90,5\n90,2,1O\n"})
    assert sorted(each.line for each in reading.problems) == [6, 7, 8, 9]
    assert curve(reading.items[0])[0] == [2, 10, 10, 50]


def test_usf_units_are_converted(tmp_path):
    text = USF.replace("UNITS: m", "UNITS: FT").replace("ohm.m", "OHM-FT")
    item = only_item("ves", tmp_path, {"a.usf": text})
    assert [each[0] for each in curve(item)] == pytest.approx([2 * 0.3048, 98.5 * 0.3048])
    assert column(item, "readings", "SPACING")[0] == 2


def test_a_wenner_spacing_equal_to_mn_is_not_ab2(tmp_path):
    text = "//USF\n/ARRAY: WENNER\n/END\nSPACING, MN, RESISTIVITY\n2, 2, 10\n4, 4, 12\nEND\n"
    assert curve(only_item("ves", tmp_path, {"a.usf": text}))[0] == [3, 6]


def test_a_transient_usf_is_of_another_theme(tmp_path):
    assert not THEME.native.recognises(saved(tmp_path, "a.usf", TEM_USF))


@pytest.mark.parametrize(("usf_name", "mdl_name"), [("x.usf", "X.MDL"), ("d/all.usf", "m/1.mdl")])
def test_a_model_finds_its_sounding_by_file_or_by_name(tmp_path, usf_name, mdl_name):
    item = only_item("ves", tmp_path, {mdl_name: MDL, usf_name: USF})
    assert column(item, "model", "TOP") == [0, 10, 45.25]
    assert ([each.role for each in item.files], item.warnings) == (["data", "model"], [])


def test_a_model_far_from_its_readings_is_doubted(tmp_path):
    item = only_item("ves", tmp_path, {"a.usf": USF, "a.mdl": MDL.replace("492100", "492400")})
    assert "300 m" in item.warnings[0]


def test_a_model_alone_is_a_record(tmp_path):
    item = only_item("ves", tmp_path, {"a.mdl": MDL})
    assert (item.position.x, item.position.y) == ([492100.5], [4336200.25])


@pytest.mark.parametrize(
    ("ab2", "mn2", "lengths"),
    [
        ([1, 2, 2, 5], [np.nan] * 4, [2, 2]),
        ([1, 3, 4, 3, 4, 8], [np.nan] * 6, [3, 3]),
        ([1, 2, 4, 8], [0.2, 0.2, 1, 1], [2, 2]),
        ([3, 6, 9, 12], [1, 2, 3, 4], [4]),
    ],
)
def test_splices_part_the_curve(ab2, mn2, lengths):
    assert [len(each) for each in segments(np.array(ab2), np.array(mn2))] == lengths


@pytest.mark.parametrize(("name", "text"), [("a.usf", USF), ("a.mdl", MDL), ("a.csv", TABLE)])
def test_a_spoilt_file_gives_data_or_a_problem(tmp_path, name, text):
    beside = {"a.mdl": MDL} if name == "a.usf" else {}
    assert survives_mutations("ves", tmp_path, name, text, beside)


def deliver(folder, files, **options):
    return load("ves", [saved(folder, *each).path for each in files.items()], **options)


@pytest.mark.django_db
def test_sigeofs_own_files_come_back_as_they_were(tmp_path):
    deliver(tmp_path, {"SEV-12.usf": USF, "SEV-12.mdl": MDL})
    files = {name: each.content for name, each in native_files(records("ves")[0]).items()}
    assert files == {"SEV-12.usf": dos(USF), "SEV-12.mdl": dos(MDL)}


@pytest.mark.django_db
def test_file_names_are_unique_in_a_campaign_and_outlast_a_new_version(tmp_path):
    deliver(tmp_path, {"a.usf": USF})
    second = deliver(tmp_path, {"a.usf": USF.replace("98.5", "97.5")})
    deliver(tmp_path, {"b.usf": USF.replace("98.5", "96.5")}, replaces=second.pk)
    deliver(tmp_path, {"a.usf": USF}, campaign=2)
    assert [each.values["NFICHERO"] for each in records("ves")] == ["a", "a_2", "a"]


@pytest.mark.django_db
def test_canarias_is_written_in_ed50_zone_30(tmp_path):
    text = USF.replace("25830", "23030").replace("492100.500 , 4336200.250", "-740000 , 3170000")
    deliver(tmp_path, {"a.usf": text})
    lines = native_files(records("ves")[0])["a.usf"].content.decode().splitlines()
    assert {"//EPSG: 23030", "/LOCATION: -740000.000 , 3170000.000 , -9999.000"} <= set(lines)


@pytest.mark.django_db
def test_the_response_of_a_half_space_is_drawn_over_the_readings(tmp_path):
    half_space = "".join(MDL.splitlines(keepends=True)[:2]) + "    1 0.50000E+02\n"
    deliver(tmp_path, {"a.usf": USF, "a.mdl": half_space})
    (plot,) = plots("ves", records("ves")[0])
    response, *measured = plot.spec["panels"][0]["curves"]
    assert (set(response["y"]), [each["x"] for each in measured]) == (
        {50},
        [[2, 10], [10, 40, 100]],
    )


@pytest.mark.parametrize("heading", ["Res (ohm)", "Res"])
def test_resistances_beside_the_resistivities_are_no_second_sounding(tmp_path, heading):
    text = f"AB/2,K,{heading},App Res\n1.5,6.28,10,62.8\n3,27.5,3,82.5\n"
    assert curve(only_item("ves", tmp_path, {"a.csv": text})) == ([1.5, 3], [62.8, 82.5])


def test_a_wenner_sheet_gives_the_spacing_a(tmp_path):
    item = only_item("ves", tmp_path, {"a.csv": "a (m),R (ohm),Rho\n2,8,100\n4,4,101\n"})
    assert (curve(item), item.values["DISPOSIT"]) == (([3, 6], [100, 101]), "WENNER")


def test_a_longitude_may_count_westwards(tmp_path):
    item = only_item("ves", tmp_path, {"a.csv": "AB/2,Rho,Lon (W),Lat\n1,10,0.5,40\n2,11,,\n"})
    assert (item.position.x, item.position.y) == ([-0.5], [40])


def test_a_masked_reading_stays_out_of_the_curve(tmp_path):
    text = "//USF\n/ARRAY: SCHLUMBERGER\nSPACING, RESISTIVITY, MASK\n2, 80, 1\n4, 9000, 0\nEND\n"
    item = only_item("ves", tmp_path, {"a.usf": text})
    np.testing.assert_equal(curve(item)[1], [80, np.nan])
    assert column(item, "readings", "RESISTIVITY") == [80, 9000]


@pytest.mark.django_db
@pytest.mark.parametrize(("heading", "lon"), [("Longitud (º)", 0.5), ("Longitud ºO", -0.5)])
def test_a_table_numbers_its_soundings_and_types_degrees_as_ordinals(tmp_path, heading, lon):
    saved(tmp_path, "SEV-07.csv", TABLE)
    saved(tmp_path, "places.csv", f"SEV;{heading};Latitud (º)\n7;0,5;41,2\n")
    load("ves", tmp_path)
    assert [each.row.geom.coords for each in records("ves")] == [(lon, 41.2)]


@pytest.mark.parametrize(
    "text",
    [
        "Current electrode spacing AB/2 (m),Apparent resistivity (Ωm)\n2,60\n3,55\n",
        "Electrode spacing (AB/2),Rho\n2,60\n3,55\n",
        "AB (1/2),Rho\n2,60\n3,55\n",
        "1/2 AB,Rho\n2,60\n3,55\n",
        "AB/2,Observed,Calculated\n2,60,61\n3,55,54\n",
        "AB/2,Rho_a,Layer,Resistivity,Thickness\n2,60,1,65,2\n3,55,2,20,\n",
    ],
)
def test_the_readings_are_told_from_what_stands_beside_them(tmp_path, text):
    assert curve(only_item("ves", tmp_path, {"a.csv": text})) == ([2, 3], [60, 55])


@pytest.mark.parametrize("headings", ["G,Resistance", "K,R1"])
def test_factors_and_resistances_are_no_soundings(tmp_path, headings):
    reading = read("ves", tmp_path, {"a.csv": f"AB/2,{headings}\n2,11.8,5\n3,27.5,2\n"})
    assert (reading.items, "--map RESISTIVITY" in reading.problems[0].remedy) == ([], True)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("AB/2,K,Res\n2,11.8,5\n3,27.5,2\n", "not multiplied by K"),
        ("AB/2,Rho\n2,60\n8,50\n\nAB/2,Rho\n2,160\n8,150\n", "starts again"),
        ("Spacings in feet\nAB/2,Rho\n10,60\n20,55\n", "--unit SPACING=UNIT"),
    ],
)
def test_doubtful_sheets_are_pointed_out(tmp_path, text, warning):
    assert warning in " ".join(only_item("ves", tmp_path, {"a.csv": text}).warnings)


def test_minutes_and_hemispheres_in_columns_of_their_own(tmp_path):
    text = "Lat,Lat_min,N/S,Lon,Lon_min,E/W,AB/2,Rho\n12,30,S,70,15,W,2,60\n,,,,,,3,55\n"
    position = only_item("ves", tmp_path, {"a.csv": text}).position
    assert (position.x, position.y) == ([-70.25], [-12.5])
