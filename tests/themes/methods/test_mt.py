import numpy as np
import pytest
from numpy.testing import assert_allclose

from formats.soundings import edi
from tests.archive import load, records
from tests.formats.edi_files import EDI, RESISTIVITY, SPECTRA, TWO_SOUNDINGS
from tests.formats.sounding_files import saved
from tests.shared_data import real_file
from tests.themes.soundings import column, native_files, only_item, read, survives_mutations


def sounding(folder, text):
    return only_item("mt", folder, {"site.edi": text})


def real(folder, name):
    return sounding(folder, real_file(f"edi/{name}.edi").read_bytes())


def complexes(item, name):
    real_part, imaginary = (item.measurements.numbers("response", name + each) for each in "RI")
    return real_part + 1j * imaginary


def test_a_half_space_gives_its_resistivity_and_phases(tmp_path):
    item = sounding(tmp_path, EDI)
    assert column(item, "response", "RHOXY") == pytest.approx([100, 100])
    assert column(item, "response", "PHSYX") == pytest.approx([-135, -135])
    assert_allclose(column(item, "response", "RHOXY.ERR"), [4, np.nan])
    assert column(item, "other", "COH") == [0.99, 0.75]
    assert (item.values["FECHA"], item.values["DATOS"]) == ("1998-03-04", "Z")


def test_the_files_other_dates_can_prove_that_the_day_comes_first(tmp_path):
    item = sounding(tmp_path, EDI.replace("  ELEV", "  FILEDATE=25/04/98\n  ELEV"))
    assert item.values["FECHA"] == "1998-04-03"


def test_spectra_become_impedances(tmp_path):
    item = sounding(tmp_path, SPECTRA)
    assert (complexes(item, "ZXY"), complexes(item, "ZYX")) == (3 + 4j, -1 - 2j)
    assert column(item, "response", "ZXY.VAR") == pytest.approx([0.01])
    assert column(item, "response", "ZROT") == [15]


def test_resistivities_are_kept_as_written_and_give_impedances(tmp_path):
    item = sounding(tmp_path, RESISTIVITY)
    assert column(item, "response", "PHSYX") == [45]
    assert complexes(item, "ZYX") == pytest.approx(-50 - 50j)
    assert column(item, "response", "ZYX.VAR") == pytest.approx([5000 * 0.05**2])


def test_resistivities_that_contradict_the_impedances_give_a_warning(tmp_path):
    blocks = ">RHOROT //2\n30 30\n>RHOXY //2\n1000 1000\n>END"
    assert "10 times" in sounding(tmp_path, EDI.replace(">END", blocks)).warnings[0]


def test_the_other_time_convention_gives_a_warning(tmp_path):
    text = EDI.replace("50.0\n  5.0", "-50 -5").replace(" -50.0 -5.0", " 50 5")
    assert "exp(-iωt)" in sounding(tmp_path, text).warnings[0]


def test_files_of_one_name_take_their_own(tmp_path):
    reading = read("mt", tmp_path, {"a1.edi": EDI, "a2.edi": EDI})
    assert [each.name for each in reading.items] == ["a1", "a2"]


@pytest.mark.parametrize(
    ("name", "latitude", "longitude", "count", "zxy", "rho"),
    [
        ("tf_edi_metronix", 22.691378, 139.705040, 73, 52.917412 + 25.294564j, 3.54646),
        ("tf_edi_cgg", -30.930285, 127.229230, 73, 229.6332 + 364.2556j, 44.9267),
        ("tf_edi_empower", 40.648111, -106.212417, 98, 458.832 + 810.1799j, 17.3384),
        ("tf_edi_phoenix", -22.823722, 139.294694, 80, 412.7043 + 318.3843j, 169.808),
        ("tf_edi_quantec", -23.051133, 139.467533, 41, 248.0625 + 269.7286j, 2.70223),
        ("tf_edi_no_error", None, None, 47, 1122.6115 + 354.14915j, 201.319),
        ("tf_edi_rho_only", -34.646, 137.006, 28, None, 0.2818635),
        ("gv163", 38.834078, -118.236278, 48, 188.4245 + 180.0198j, 17.6854),
        ("pb23c", -30.213338, 139.73099, 43, 24.60837 + 32.01538j, 4.17422),
    ],
)
def test_real_files(tmp_path, name, latitude, longitude, count, zxy, rho):
    item = real(tmp_path, name)
    place = (item.position.y[0], item.position.x[0]) if item.position else (None, None)
    assert place == pytest.approx((latitude, longitude), abs=1e-6)
    assert (item.values["N_FREC"], item.warnings) == (count, [])
    assert column(item, "response", "RHOXY")[0] == pytest.approx(rho, rel=1e-5)
    assert zxy is None or complexes(item, "ZXY")[0] == pytest.approx(zxy, rel=1e-6)


def test_real_spectra_give_what_another_program_made_of_them(tmp_path):
    ours, theirs = real(tmp_path, "15125A_spe"), real(tmp_path, "15125A_imp")
    for name in ("ZXX", "ZXY", "ZYX", "ZYY", "TX", "TY"):
        assert_allclose(complexes(ours, name), complexes(theirs, name), rtol=1e-4)


@pytest.mark.parametrize("text", [TWO_SOUNDINGS, SPECTRA, RESISTIVITY], ids=["Z", "spectra", "rho"])
def test_a_spoilt_file_is_read_or_refused(tmp_path, text):
    assert survives_mutations("mt", tmp_path, "site.edi", text)


def written(folder, record):
    ((name, file),) = native_files(record).items()
    content = (
        file.content if isinstance(file.content, bytes) else file.content.cached().read_bytes()
    )
    return name, content, edi.read(saved(folder, "written.edi", content))


@pytest.mark.django_db
def test_the_download_is_the_stored_file_under_the_soundings_name(tmp_path):
    load("mt", saved(tmp_path, "x.edi", EDI).path)
    (record,) = records("mt")
    assert written(tmp_path, record)[:2] == ("Ebro_7.edi", EDI.encode())
    assert record.row.geom.coords == pytest.approx((-0.5, 41.26))


@pytest.mark.django_db
def test_each_sounding_of_a_file_downloads_alone(tmp_path):
    load("mt", saved(tmp_path, "x.edi", TWO_SOUNDINGS).path)
    name, _content, (second,) = written(tmp_path, records("mt")[1])
    assert (name, second.latitude) == ("B.edi", pytest.approx(41.269, abs=1e-4))


@pytest.mark.django_db
def test_a_position_given_at_ingest_is_written_into_the_download(tmp_path):
    text = EDI.replace("41:15:36", "0").replace("-0:30:00", "0")
    load("mt", saved(tmp_path, "x.edi", text).path, at=(-3.7, 40.4))
    (found,) = written(tmp_path, records("mt")[0])[2]
    assert (found.longitude, found.latitude) == pytest.approx((-3.7, 40.4))


@pytest.mark.django_db
def test_another_datum_is_shifted_to_wgs_84(tmp_path):
    load("mt", saved(tmp_path, "x.edi", EDI.replace("  ELEV", "  DATUM=ED 50\n  ELEV")).path)
    (found,) = written(tmp_path, records("mt")[0])[2]
    # In Spain, ED50 is about 4 seconds north and east of WGS 84.
    assert (found.longitude, found.latitude) == pytest.approx((-0.5012, 41.2589), abs=2e-4)
    assert found.head["DATUM"] == "WGS84"


def test_one_file_proves_the_order_of_the_others_dates(tmp_path):
    files = {"a.edi": EDI, "b.edi": EDI.replace("03/04/98", "19/04/98")}
    assert read("mt", tmp_path, files).items[0].values["FECHA"] == "1998-04-03"
    files["b.edi"] = files["b.edi"].replace("Barcelona", "Granada")
    assert read("mt", tmp_path, files).items[0].values["FECHA"] == "1998-03-04"


def test_impedances_in_unstated_ohms_are_doubted(tmp_path):
    text = EDI.replace("50.0", "0.063").replace("5.0E+01-5.0E+00", "0.063 -0.0063")
    assert "UNITS=ohm" in sounding(tmp_path, text.replace("5.0", "0.0063")).warnings[0]
