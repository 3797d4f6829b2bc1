"""`native.zip` loses no column that its documented layouts have no place for."""

import csv

import pytest

from tests.archive import load, records, run_ingest
from tests.formats.seismic_files import P190
from tests.formats.sounding_files import TEM_USF, saved
from tests.processing.running import read_csv, run_tool
from tests.themes.methods.seismic.files import native_files, native_zip
from tests.themes.methods.test_tem import AT

pytestmark = pytest.mark.django_db

SHEET = (
    "AB/2,MN/2,I (mA),rho\n1.5,0.5,9,100\n3,0.5,8,90\n6,0.5,7,60\n6,2,9,66\n12,2,6,30\n25,2,5,22\n"
)


def rows_of(content):
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines()))


def test_a_soundings_mn_is_given_beside_it_and_read_again(client, tmp_path):
    sheet = saved(tmp_path, "S1.csv", SHEET).path
    load("ves", sheet, **AT)
    files, readme = native_files(client, "ves")
    assert (b"MN" in files["S1.usf"], "S1.columns.csv" in readme) == (False, True)
    assert list(map(float, rows_of(files["S1.columns.csv"])[3].values())) == [6, 2, 66, 9]

    packed = saved(tmp_path, "native.zip", native_zip(client, "ves")).path
    assert run_ingest("ves", packed, campaign=2).count == 1
    mn2_m = records("ves")[-1].measurements.numbers("sounding", "MN2")
    assert mn2_m.tolist() == [0.5, 0.5, 0.5, 2, 2, 2]
    for path in (sheet, packed):
        run_tool("ves-inversion", path, tmp_path / path.stem, {"layers": 2})
    assert read_csv(tmp_path / "native/models.csv") == read_csv(tmp_path / "S1/models.csv")


def test_a_transients_readings_are_given_as_written(client, tmp_path):
    load("tem", saved(tmp_path, "a.usf", TEM_USF).path, **AT)
    rows = rows_of(native_files(client, "tem")[0]["a.columns.csv"])
    assert len(rows) == records("tem")[0].values["N_PUNTOS"]
    assert [float(next(row[key] for key in row if "DEV" in key)) for row in rows] == [
        2.5e-4,
        2.5e-6,
        2.5e-6,
    ]
    packed = saved(tmp_path, "native.zip", native_zip(client, "tem")).path
    assert run_ingest("tem", packed, campaign=2, epsg=25830).count == 1


def test_a_lines_water_depths_are_given_beside_it(client, tmp_path):
    load("seismic-lines", saved(tmp_path, "nav.p190", P190).path, epsg=23030)
    rows = rows_of(native_files(client, "seismic-lines")[0]["90001_GV-7.columns.csv"])
    assert (rows[0]["shot"], rows[0]["depth (m)"]) == ("101.0", "95.5")
    packed = saved(tmp_path, "native.zip", native_zip(client, "seismic-lines")).path
    assert run_ingest("seismic-lines", packed, campaign=2).count == 1
