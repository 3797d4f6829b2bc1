import numpy as np
import pytest

from tests.archive import load, records, run_ingest
from tests.formats.instrument_files import tem_fast
from tests.formats.sounding_files import saved
from tests.shared_data import real_file
from tests.themes.soundings import column, native_files, only_item, read, survives_mutations


@pytest.mark.parametrize("turns", [1, 3])
def test_a_half_space_gives_its_resistivity(tmp_path, turns):
    item = only_item("tem", tmp_path, {"a.tem": tem_fast(turns=turns)})
    assert column(item, "decay", "RHO_LATE") == pytest.approx([50] * 15, rel=1e-3)
    assert column(item, "decay", "TIME")[0] == 0.2
    assert column(item, "sweeps", "CURRENT") == [4 * turns]
    assert (item.name, item.position, item.warnings) == ("P1", None, [])
    said = [item.values[each] for each in ("FECHA", "DISPOSIT", "BUCLE_X", "LOCALIDAD")]
    assert said == ["2022-05-13", "COHZ", 25, "LA VEGA"]


def test_a_gate_that_overloads_is_no_reading(tmp_path):
    item = only_item("tem", tmp_path, {"a.tem": tem_fast()})
    assert np.isnan([column(item, "readings", each)[0] for each in ("VOLTAGE", "RHO")]).all()
    assert (item.values["N_PUNTOS"], column(item, "decay", "CHANNEL")[0]) == (16, 2)


def test_a_file_holds_many_soundings(tmp_path):
    text = tem_fast() + tem_fast("P2", 8, place="+440598.000\t y=\t+4472390.000")
    first, second = read("tem", tmp_path, {"a.tem": text}).items
    assert (first.name, second.name, second.line) == ("P1", "P2", 25)
    assert column(second, "decay", "RHO_LATE")[0] == pytest.approx(8, rel=1e-3)
    assert (second.position.x, second.position.y) == ([440598], [4472390])


def test_loops_that_the_instruments_resistivities_contradict_give_a_warning(tmp_path):
    text = tem_fast().replace("25.000", "50.000")
    assert "0.157 times" in only_item("tem", tmp_path, {"a.tem": text}).warnings[0]  # 2^(-8/3)


def test_a_cut_file_says_so(tmp_path):
    reading = read("tem", tmp_path, {"a.tem": tem_fast()[:-60]})
    assert "cut short" in reading.items[0].warnings[0]
    assert [each.line for each in reading.problems] == [23]


def test_a_spoilt_file_gives_data_or_a_problem(tmp_path):
    assert survives_mutations("tem", tmp_path, "a.tem", tem_fast())


@pytest.mark.django_db
def test_the_download_is_temix_with_the_same_decay(tmp_path):
    load("tem", saved(tmp_path, "a.tem", tem_fast(turns=2)).path, at=(684100, 4178200), epsg=25830)
    written = native_files(records("tem")[0])["P1.tem"]
    again = only_item("tem", tmp_path, {"b.tem": written.content})
    assert (again.format, "Errors" in written.note) == ("temix", True)
    assert column(again, "decay", "RHO_LATE") == pytest.approx([50] * 15, rel=1e-3)


@pytest.mark.django_db
def test_the_soundings_of_lake_metzabok_go_in_as_a_folder():
    report = run_ingest("tem", real_file("tem/metzabok"), region="world", epsg=4326)
    found = {each.values["NOMBRE"]: each for each in records("tem")}
    assert (report.count, set(found)) == (25, {f"MET{n}" for n in range(1, 26)})
    places = {name: np.ravel(each.lon_lat) for name, each in found.items()}
    assert places["MET8"] == pytest.approx([-91.637532, 17.13132])
    assert places["MET18"] == pytest.approx([-91.641227, 17.1337])  # its row has a stray tab
    data = found["MET8"].measurements
    gate = [data.numbers("readings", each)[9] for each in ("TIME", "VOLTAGE", "RHO")]
    assert (len(data.numbers("readings", "TIME")), gate) == (32, [21.46, 8.430e-3, 28.24])
    assert data.numbers("decay", "RHO_LATE")[5] == pytest.approx(28.24, rel=5e-3)


@pytest.mark.django_db
def test_a_typed_table_of_positions_may_have_a_tab_to_align_its_columns(tmp_path):
    saved(tmp_path, "a.tem", tem_fast() + tem_fast("P2"))
    saved(tmp_path, "b.txt", "Name\tLatitude\tLongitude\nP1\t40.123456\t-3.7\nP2\t40.2\t\t-3.6\n")
    assert "two tabs" in str(run_ingest("tem", tmp_path, epsg=4326).warnings)
    assert np.ravel(records("tem")[1].lon_lat) == pytest.approx([-3.6, 40.2])
