import pytest

from tests.archive import load, records
from tests.formats.sounding_files import INP, NOV, saved
from tests.themes.soundings import column, native_files, only_item, plots, read, survives_mutations
from themes.methods.mrs import THEME

SET = {
    "FileData.inp": INP,
    "FileData.in2": INP.replace("161.5", "120.0"),
    "FileData.01": b"\x00\x01 kept as it is",
    "FileData.010": "1 2\r\n",
    "inv.f1": "1 2\n",
    "inv.nvi": "?",
    "inv.nov": NOV,
}


def in_folder(name, files=SET):
    return {f"{name}/{file}": content for file, content in files.items()}


def members(reading):
    return {each.name: sorted(file.source.name for file in each.files) for each in reading.items}


def test_a_set_is_one_sounding_named_after_its_folder(tmp_path):
    item = only_item("mrs", tmp_path, in_folder("2007/SRM 4"))
    assert (item.name, item.position, item.warnings) == ("SRM 4", None, [])
    assert list(item.measurements.tables) == ["pulses", "second pulses", "layers", "fit"]
    assert column(item, "second pulses", "E")[2] == 120
    assert sorted(each.role for each in item.files) == ["data"] * 4 + ["inversion"] * 3
    expected = {"N_MOMENTOS": 3, "Q_MAX": 5200, "E_MAX": 161.5, "FRECUENCIA": 1894.8}
    assert item.values == expected | {"ANTENA": 75, "N_CAPAS": 2}


def test_folders_keep_namesakes_apart(tmp_path):
    reading = read("mrs", tmp_path, in_folder("c/A") | in_folder("c/B"))
    assert members(reading) == {name: sorted(in_folder(f"c/{name}")) for name in "AB"}


def test_in_one_folder_files_go_by_their_names(tmp_path):
    files = {"A.inp": INP, "B.INP": INP, "b.nov": NOV, "b.f1": "", "A.01": "", "stray.01": ""}
    expected = {"A": ["A.01", "A.inp"], "B": ["B.INP", "b.f1", "b.nov"]}
    assert members(read("mrs", tmp_path, files)) == expected


def test_field_data_and_inversion_may_have_a_subfolder_each(tmp_path):
    files = {"c/S1/field/FileData.inp": INP, "c/S1/inv/x.nov": NOV, "c/S2/field/FileData.inp": INP}
    found = members(read("mrs", tmp_path, files))
    assert {name: len(each) for name, each in found.items()} == {"S1": 2, "S2": 1}


def test_the_table_of_positions_chooses_among_the_names(tmp_path):
    assert only_item("mrs", tmp_path, in_folder("x"), listed_names=["INV"]).name == "inv"


def test_an_inversion_with_its_own_row_is_a_sounding(tmp_path):
    reading = read("mrs", tmp_path, {"A.inp": INP, "B.nov": NOV}, listed_names=["A", "B"])
    assert members(reading) == {"A": ["A.inp"], "B": ["B.nov"]}


def test_an_inversion_alone_gives_the_readings_too(tmp_path):
    assert only_item("mrs", tmp_path, {"a.nov": NOV}).values["E_MAX"] == 161.5


def test_an_inversion_of_other_moments_is_doubted(tmp_path):
    item = only_item("mrs", tmp_path, {"a.inp": INP, "b.nov": NOV.replace("5200.0", "7000.0")})
    assert "another sounding" in item.warnings[0]


def test_an_inversion_of_another_layout_is_kept_with_a_warning(tmp_path):
    item = only_item("mrs", tmp_path, {"a.inp": INP, "a.nov": "1 2 3\n4 5 6\n"})
    assert (len(item.files), "not shown" in item.warnings[0]) == (2, True)


def test_an_inp_of_another_program_is_not_recognised(tmp_path):
    assert not THEME.native.recognises(saved(tmp_path, "a.inp", "*NODE\n1, 0., 0.\n2, 1., 0.\n"))


@pytest.mark.parametrize(("name", "text"), [("a.inp", INP), ("a.nov", NOV)], ids=["inp", "nov"])
def test_a_spoilt_file_gives_data_or_a_problem(tmp_path, name, text):
    assert survives_mutations("mrs", tmp_path, name, text)


@pytest.mark.django_db
def test_every_file_comes_back_byte_for_byte(tmp_path):
    delivered = in_folder("SRM-4") | {"where.csv": "name,X,Y\nSRM-4,372000,4568000\n"}
    sources = {name: saved(tmp_path, name, content) for name, content in delivered.items()}
    load("mrs", tmp_path, epsg=25830)
    (record,) = records("mrs")
    written = native_files(record)
    assert b"SRM-4,372000.0,4568000.0,25830" in written.pop("SRM-4_xy.csv").content
    files = {name: each.content.cached().read_bytes() for name, each in written.items()}
    assert files == {name: sources[name].path.read_bytes() for name in in_folder("SRM-4")}
    signal, inversion = (each.spec["panels"][0]["curves"][0] for each in plots("mrs", record))
    assert (signal["x"], inversion["y"]) == ([110.5, 950, 5200], [0, 12, 12, 60])
