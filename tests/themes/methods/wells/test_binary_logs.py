import lasio
import numpy as np
import pytest
from dlisio import dlis as their_dlis

from formats.logs import dlis as reader
from tests.archive import load, records
from tests.formats.binary_files import dlis, lis
from tests.formats.sounding_files import saved
from tests.shared_data import real_file
from tests.themes.soundings import native_files, read


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("name", "content"), [("a.dlis", dlis()), ("a.lis", lis())], ids=["DLIS", "LIS"]
)
def test_a_binary_log_is_placed_drawn_and_given_as_las(tmp_path, name, content):
    dataset = load("well-logs", saved(tmp_path, name, content).path)
    (record,) = records("well-logs")
    assert np.ravel(record.lon_lat) == pytest.approx([-3.7, 40.4])
    (written,) = native_files(record).values()
    las = lasio.read(written.content.decode())
    assert (las.well.WELL.value, las.keys()) == ("Vega-1", ["DEPT", "GR"])
    np.testing.assert_array_equal(las.data, [[100, 45.5], [100.5, np.nan], [101, 60.25]])
    assert (len(dataset.theme.native.plots(record)), record.files[0].name) == (1, name)


@pytest.mark.django_db
def test_it_is_a_document_of_a_hydrocarbon_well(tmp_path):
    dataset = load("hydrocarbon-wells", saved(tmp_path, "a.dlis", dlis()).path)
    (record,) = records("hydrocarbon-wells")
    assert [record.values[each] for each in ("CURVAS", "PROF_FIN")] == ["GR", 101]
    assert dataset.theme.native.plots(record)
    assert any(name.endswith("a.dlis") for name in native_files(record))


def test_a_wrong_hemisphere_is_found_by_the_field_location(tmp_path):
    place = {"FL": "UTM Zone: 30", "FL1": "UTMN: 4472390.0", "FL2": "UTME: 440598.0"}
    files = {"a.dlis": dlis(LONG="3.7 E", **place), "b.dlis": dlis(**place)}
    wrong, right = read("well-logs", tmp_path, files).items
    assert ("628 km" in str(wrong.warnings), "km" in str(right.warnings)) == (True, False)
    mended = read("well-logs", tmp_path, files, epsg=32630).items[0]
    assert (mended.position.x, mended.position.y) == ([440598], [4472390])


def test_a_cut_file_or_a_crash_costs_only_that_file(tmp_path, monkeypatch):
    reading = read("well-logs", tmp_path, {"a.dlis": dlis()[:-30], "b.dlis": dlis()})
    assert (reading.problems[0].file, "WF" in reading.items[0].warnings[0]) == ("a.dlis", True)
    crash = saved(tmp_path, "crash.py", "import os\nos.kill(os.getpid(), 9)")
    monkeypatch.setattr(reader.dump, "__file__", str(crash.path))
    assert "damaged" in read("well-logs", tmp_path, {"b.dlis": dlis()}).problems[0].message


def test_a_real_file_gives_the_curves_of_dlisio(tmp_path):
    path = real_file("instruments/206_05a-_3_DWL_DWL_WIRE_258276498.DLIS")
    items = read("well-logs", tmp_path, {"a.dlis": path.read_bytes()}).items
    tables = [each.measurements.tables["log"] for each in items]
    assert [(len(each), len(each[0].values)) for each in tables] == [(4, 921), (43, 2301)]
    assert {(each.name, each.format) for each in items} == {("206/05a-3", "DLIS")}
    with their_dlis.load(path) as (file,):
        for frame, table in zip(file.frames, tables, strict=True):
            rows = frame.curves()
            for name, series in zip(rows.dtype.names[1:], table, strict=True):
                theirs = np.where(rows[name] == -999.25, np.nan, rows[name])
                np.testing.assert_allclose(series.values, theirs, rtol=1e-7)
