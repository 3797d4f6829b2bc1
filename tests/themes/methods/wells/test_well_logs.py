import io

import lasio
import pytest

from ingest.inspection.files import inspect
from ingest.report import RefusedError
from tests.archive import load, records, run_ingest
from tests.formats.logs.las.samples import saved
from tests.formats.logs.las.test_reader import RUNS
from tests.shared_data import real_file
from tests.themes.methods.wells.files import folder_of, las, native_files, scan
from themes.columns.options import InputOptions
from themes.registry import all_themes

SLUG = "well-logs"
pytestmark = pytest.mark.django_db


def values(*names):
    return [tuple(each.values[name] for name in names) for each in records(SLUG)]


def test_a_lone_file_is_inspected_as_a_well_log():
    found = inspect([real_file("las/1001178549.las")], InputOptions())
    assert (found.theme, found.count, found.lon, found.lat) == (SLUG, 5, -101.58701, 37.41565)
    assert (found.columns["DEPT"]["unit"], found.columns["IDID"]["last"]) == ("FT", 175)


def test_the_header_fills_the_fields(tmp_path):
    header = 'DATE. 22-11-1990 :\nZ.M -9999 :\nFLD. "Vinas de Eliana":\nCUSTOMER. ITGE :'
    content = las("S-1", header, curves="DEPT.FT :\nGR.API :\nRT.OHMM :")
    load(SLUG, saved(tmp_path, content).path)
    assert values("COORX", "COORY", "COORZ", "FECHA") == [(712547, 4382286, None, "1990-11-22")]
    assert values("PROF_INI", "PROF_FIN", "PASO", "CURVAS") == [(3.048, 3.3528, 0.1524, "GR, RT")]
    assert values("FLD", "CUSTOMER") == [("Vinas de Eliana", "ITGE")]


@pytest.mark.parametrize(
    ("line", "date"),
    [
        ("DATE. 03/04/2011 : {DD/MM/YYYY}", "2011-04-03"),
        ("DATE. 03/04/2011 : Log date (MM/DD/YYYY)", "2011-03-04"),
        ("DATE. 02/21/2011 : {DD/MM/YYYY}", "2011-02-21"),
        ("DATE. spring :", None),
        ("DATE. 2024-03-27 12:24:54 : Log Export Date {yyyy-MM-dd HH:mm:ss}", None),
    ],
)
def test_dates(tmp_path, line, date):
    load(SLUG, saved(tmp_path, las("S-1", line)).path)
    assert values("FECHA") == [(date,)]


def test_ed50_comes_out_as_etrs89(tmp_path):
    load(SLUG, saved(tmp_path, las("S-1").replace("ETRS89", "ED50")).path)
    (content,) = native_files(SLUG, records(SLUG)[0], tmp_path).values()
    well = lasio.read(io.StringIO(content.decode())).well
    # In the east of Spain, ETRS89 grid coordinates are some 110 m and 209 m below those of ED50.
    assert (well["X"].value, well["Y"].value) == pytest.approx((712437, 4382077), abs=4)
    assert well["GDAT"].value == "ETRS89"


@pytest.mark.parametrize(
    "position", ["X.M 712547 :\nY.M 4382286 :", "LATI. 39.5 :\nLONG. -0.5 :\nGDAT. Local :"]
)
def test_an_unknown_crs_is_asked_for(tmp_path, position):
    with pytest.raises(RefusedError, match="--epsg"):
        load(SLUG, saved(tmp_path, las("S-1", position=position)).path)


def test_two_positions_that_disagree_are_said(tmp_path):
    report = run_ingest(SLUG, saved(tmp_path, las("S-1", "LATI. 39.9 :\nLONG. -0.5 :")).path)
    assert any("latitude and longitude lie" in each for each in report.warnings)


def test_runs_of_a_well_share_its_code_and_count_by_date(tmp_path):
    files = {
        "a.las": las("S-1", "DATE. 1995 :"),
        "b.las": las("s 1", "DATE. 1990 :"),
        "Otro_0001_3.las": las("Otro"),
    }
    load(SLUG, folder_of(tmp_path / "first", files))
    load(SLUG, saved(tmp_path, las("S-1", "DATE. 2001 :")).path)
    load(SLUG, saved(tmp_path, las("Ajeno"), "Ajeno_0001_1.las").path, campaign=2)
    names = [name for each in records(SLUG) for name in native_files(SLUG, each, tmp_path)]
    assert names == [
        *("Otro_0001_3.las", "S-1_0002_2.las", "s_1_0002_1.las"),
        *("S-1_0002_3.las", "Ajeno_0003_1.las"),
    ]


def test_a_new_version_keeps_the_code(tmp_path):
    old = load(SLUG, saved(tmp_path, las("S-1"), "S-1_0040_1.las").path)
    load(SLUG, saved(tmp_path, las("S-1", "Z.M 80 :")).path, replaces=old.pk)
    assert values("COD_SONDEO", "RUN", "COORZ") == [(40, 1, 80)]


def test_what_las_2_cannot_hold_is_given_as_delivered_and_comes_back_once(tmp_path):
    load(SLUG, saved(tmp_path, RUNS).path, at=(712547, 4382286), epsg=25830)
    files = {n: c for each in records(SLUG) for n, c in native_files(SLUG, each, tmp_path).items()}
    assert files["S-1_0001_1.las"] == files["S-1_0001_2.las"] == RUNS.encode()
    assert load(SLUG, folder_of(tmp_path / "again", files), campaign=2).row_count == 2


def test_scans_find_their_wells_and_come_back_to_them(tmp_path):
    files = {
        "a.las": las("S-1"),
        "a.jpg": scan("JPEG"),
        "b.las": las("S-10"),
        "gamma S-10.tif": scan(),
        "Viejo 3 hoja 1.tif": scan(),
        "Viejo 3/dos.tif": scan(),
        "sondeos.csv": "sondeo,x,y\nViejo 3,700000,4380000\n",
    }
    expected = [("S-1", 1), ("S-10", 1), ("Viejo 3", 2)]
    load(SLUG, folder_of(tmp_path / "in", files), epsg=25830)
    assert values("NOMBRE", "ESCANEOS") == expected
    plots = all_themes()[SLUG].native.plots(records(SLUG)[0])
    assert [each.kind for each in plots] == ["tracks", "scan"]
    out = {n: c for each in records(SLUG) for n, c in native_files(SLUG, each, tmp_path).items()}
    load(SLUG, folder_of(tmp_path / "out", out), campaign=2)
    assert sorted(values("NOMBRE", "ESCANEOS")[3:]) == expected


def test_a_bad_step_refuses_the_file_unless_it_may_be_skipped(tmp_path):
    path = saved(tmp_path, las("S-1", data="1 2 3\n2 x 4\n3 4 5")).path
    with pytest.raises(RefusedError, match="GR 'x'"):
        load(SLUG, path)
    load(SLUG, path, skip_bad_rows=True)
    assert records(SLUG)[0].measurements.numbers("log", "DEPT").tolist() == [1, 3]


@pytest.mark.parametrize(
    ("line", "said"),
    [("GDAT. ED50 :", ["ED50"]), ("HZCS. UTM 31N :", ["UTM 31"]), ("HZCS. UTM 30N :", [])],
)
def test_epsg_is_checked_against_half_a_declaration(tmp_path, line, said):
    path = saved(tmp_path, las("S-1", line, position="X.M 412547 :\nY.M 4582286 :")).path
    assert inspect([path], InputOptions(epsg=25830)).warnings == [
        f"The file says {each}, but it was read as EPSG:25830." for each in said
    ]
