import numpy as np
import pytest
from scipy.optimize import brentq

from formats.errors import FormatError
from geophysics.gravity.reduction import normal_gravity
from ingest.inspection.files import inspect
from ingest.report import RefusedError
from tests.archive import load, records
from tests.downloads.opening import saved
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file
from themes.columns.options import InputOptions

# At 45°, GRS80 is 980619.9202, and falls by 308.4771 over 1000 m. The slab is 111.9688.
STATIONS = (
    "name,lon,lat,h,g,CP\na,-3,45,1000,980300,\nb,-3.1,45,1000,980300,2\nc,-3.2,45,,980300,\n"
)
A1 = 980300 - 980619.9202 + 308.4771 - 111.9688
COLUMNS = {"X": "lon", "Y": "lat", "COORZ": "h", "G": "g"}


def reduce(folder, given, parameters=None, **options):
    if isinstance(given, str):
        (folder / "in.csv").write_text(given)
        given = folder / "in.csv"
    record = run_tool("bouguer", given, folder / "out", parameters, **options)
    return record, read_csv(folder / "out/bouguer.csv")


def column(rows, name):
    return np.array([float(each[name] or "nan") for each in rows])


@pytest.mark.usefixtures("drawn")
def test_the_input_gains_its_anomalies_except_where_it_cannot(tmp_path):
    record, rows = reduce(tmp_path, STATIONS, epsg=4326, columns=COLUMNS)
    assert list(rows[0])[:6] == ["name", "lon", "lat", "h", "g", "CP"]
    assert column(rows, "normal_mgal") == pytest.approx(980619.9202, abs=2e-4)
    assert float(rows[0]["free_air_mgal"]) == pytest.approx(A1 + 111.9688, abs=2e-4)
    assert column(rows, "bouguer_mgal") == pytest.approx(
        [A1, np.nan, np.nan], abs=2e-4, nan_ok=True
    )
    assert any("CP 2" in each and "lines 3 " in each for each in record["warnings"])


@pytest.mark.django_db
@pytest.mark.parametrize(
    "asked",
    [
        {"density": 2.2},
        {"normal": "1930"},
        {"slab": "spherical", "atmosphere": True, "free-air": "constant"},
    ],
)
@pytest.mark.parametrize("as_draft", [False, True])
def test_ingest_stores_only_the_standard_anomaly_as_a1(tmp_path, asked, as_draft):
    record, rows = reduce(tmp_path, STATIONS, asked | {"relative": True}, columns=COLUMNS)
    assert abs(float(rows[0]["bouguer_mgal"]) - A1) > 0.1
    assert rows[1]["bouguer_mgal"]
    options = vars(InputOptions.from_json(record["draft"]["options"])) if as_draft else {}
    load("gravity", tmp_path / "out/bouguer.csv", **options)
    stored = [each.values["A1"] for each in records("gravity")]
    assert stored == [pytest.approx(A1, abs=2e-4), None, None]


@pytest.mark.django_db
def test_a_wholly_relative_survey_stores_no_a1(tmp_path):
    text = "lon,lat,COORZ,GRABS,CP,a1 (mGal)\n-3,45,1000,1300,2,5\n"
    with pytest.raises(FormatError, match="--relative"):
        reduce(tmp_path, text)
    reduce(tmp_path, text, {"relative": True})
    load("gravity", tmp_path / "out/bouguer.csv")
    assert [each.values["A1"] for each in records("gravity")] == [None]


@pytest.mark.django_db
def test_meter_readings_are_neither_ingested_nor_reduced_as_gravity(tmp_path):
    path, columns = real_file("gravity/n221005b.TXT"), {"GRABS": "GRAV"}
    with pytest.raises(FormatError, match="gravity-loop"):
        reduce(tmp_path, path, columns=columns)
    with pytest.raises(RefusedError, match="gravity-loop"):
        load("gravity", path, columns=columns, region="world")


def test_an_anomaly_changes_density_both_ways(tmp_path):
    text = "COORX,COORY,COORZ,A1,CORTT267\n440000,4470000,500,-10,2\n"
    (row,) = reduce(tmp_path, text, {"density": 2.4})[1]
    assert (float(row["bouguer_mgal"]), row["A1"]) == (pytest.approx(-4.5444, abs=0.004), "-10")
    text = "COORX,COORY,COORZ,ab,tc\n440000,4470000,500,-4.5444,1.7978\n"
    (row,) = reduce(tmp_path, text, {"input-density": 2.4})[1]
    assert (float(row["bouguer_mgal"]), row["A1"]) == (pytest.approx(-10, abs=0.004), "")


def test_an_anomaly_of_unknown_density_is_refused(tmp_path):
    with pytest.raises(FormatError, match="--input-density"):
        reduce(tmp_path, "lon,lat,COORZ,bouguer\n-3,40,500,-10\n")


def test_the_clean_rows_of_the_1972_sheet_come_out(tmp_path):
    # Base, difference, elevation, theoretical gravity and anomaly, in 0.1 mGal.
    sheet = [
        (1413.2, -16.6, 703.50, 3655.3, -746.2),
        (1413.2, -23.7, 695.31, 3641.6, -757.2),
        (1224.5, -98.2, 728.46, 3580.0, -887.5),
        (1224.5, -98.8, 728.66, 3576.5, -884.2),
        (1409.1, -22.1, 738.14, 3724.3, -750.3),
        (1409.1, 42.2, 725.79, 3735.4, -723.7),
        (1598.2, -36.1, 706.65, 3783.0, -701.6),
    ]
    text = "lon,lat,COORZ,G (gu)\n"
    for base, difference, height, normal, _anomaly in sheet:
        lat = brentq(lambda at, g=normal: normal_gravity(at, "1930") - 979_000 - g / 10, 30, 31)
        text += f"-111,{lat},{height},{9_790_000 + base + difference}\n"
    asked = {"normal": "1930", "free-air": "constant", "density": (0.3086 - 0.215) / 0.0419359}
    rows = reduce(tmp_path, text, asked)[1]
    assert 10 * column(rows, "bouguer_mgal") == pytest.approx([e[4] for e in sheet], abs=0.1)


def test_never_never_land_is_reproduced_with_grs67(tmp_path):
    path = real_file("gravity/Example_Gravity_NeverNeverLand_1904.dat")
    columns = {"X": "EAST", "Y": "NORTH"}
    asked = {"normal": "grs67", "free-air": "constant"}
    rows = reduce(tmp_path, path, asked, epsg=4283, columns=columns)[1]
    assert len(rows) == 265
    assert column(rows, "free_air_mgal") == pytest.approx(column(rows, "FREE_AIR") / 10, abs=0.004)
    # The publisher's older G makes its slab 0.06 % lighter.
    older_g = (0.0419359 - 0.04191) * 2.67 * column(rows, "AHD")
    assert column(rows, "bouguer_mgal") + older_g == pytest.approx(
        column(rows, "BA_TC") / 10, abs=0.005
    )


def test_springfield_is_reproduced_with_atmosphere_and_cap(tmp_path):
    path = real_file("gravity/Example_Gravity_Springfield_1989.dat")
    options = {"epsg": 4283, "columns": {"COORZ": "Ell_HGT"}, "units": {"G": "um/s2"}}
    rows = reduce(tmp_path, path, {"slab": "spherical", "atmosphere": True}, **options)[1]
    assert len(rows) == 56
    assert column(rows, "free_air_mgal") == pytest.approx(column(rows, "F_A_Anom") / 10, abs=0.001)
    assert column(rows, "bouguer_mgal") == pytest.approx(column(rows, "BA") / 10, abs=0.001)


@pytest.mark.django_db
def test_a_selection_from_the_archive_is_reduced_and_returns_to_its_place(tmp_path):
    load("gravity", "lon,lat,COORZ,G,CORTT20\n-3,45,1000,980300,2\n")
    record, (row,) = reduce(tmp_path, saved(tmp_path, "gravity", "parquet"), {"density": 2})
    assert float(row["bouguer_mgal"]) == pytest.approx(A1 + 111.9688 * 0.67 / 2.67 + 2, abs=1e-3)
    options = vars(InputOptions.from_json(record["draft"]["options"]))
    load("gravity", tmp_path / "out/bouguer.csv", campaign=2, **options)
    (old,), (new,) = (records("gravity", campaign=each) for each in (1, 2))
    assert new.values["A1"] == pytest.approx(A1 + 2.67, abs=1e-3)
    assert new.values["COORY"] == pytest.approx(old.values["COORY"], abs=0.01)


def test_the_output_keeps_a_crs_that_csv_would_lose(tmp_path):
    reduce(tmp_path, "x,y,COORZ,G\n500000,4400000,10,980100\n", epsg=23029)
    given = inspect([tmp_path / "in.csv"], InputOptions(epsg=23029))
    again = inspect([tmp_path / "out/bouguer.csv"], InputOptions())
    assert (again.lon, again.lat) == (given.lon, given.lat) != (None, None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lon,lat,h,g\n45,-3,1000,980300", "too large to be real"),
        ("lon,lat,h,g,TC\n-3,45,1000,980300,2", "TC was not applied"),
    ],
)
def test_swapped_axes_and_an_unused_terrain_correction_are_reported(tmp_path, text, words):
    assert any(words in each for each in reduce(tmp_path, text)[0]["warnings"])


@pytest.mark.parametrize(
    ("density", "words"), [("2,4", "decimal point"), ("2.4", "The column cota is empty")]
)
def test_a_refusal_names_the_slip(tmp_path, density, words):
    with pytest.raises(FormatError, match=words):
        reduce(tmp_path, "lon,lat,cota,g\n-3,45,,980300", {"density": density})


def test_text_is_guarded_against_formulas_and_numbers_are_not(tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text(
        "name,lon,lat,COORZ,G,=note\n=1+1,-3.7,40.4,+650,979960,-1e-3\n@a,-3.6,40.4,640,979962,-x\n"
    )
    for folder in ("once", "twice"):
        run_tool("bouguer", path, tmp_path / folder, epsg=4326)
        rows = read_csv(path := tmp_path / folder / "bouguer.csv")
        assert [(row["name"], row["lon"], row["'=note"]) for row in rows] == [
            ("'=1+1", "-3.7", "-1e-3"),
            ("'@a", "-3.6", "'-x"),
        ]
