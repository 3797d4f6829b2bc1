import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from formats.soundings import transfer_functions
from formats.source import Source
from tests.archive import load, records
from tests.formats.edi_files import EDI
from tests.formats.sounding_files import saved
from tests.formats.transfer_function_files import TIPPER, emtf_xml, j_file, z_file
from tests.shared_data import real_file
from tests.themes.soundings import column, native_files, only_item, read

OHM = 4e-4 * math.pi  # one mV/km/nT
FILES = {
    "Z-file": z_file(),
    "pasted from a page": z_file().replace(" ", "\xa0"),
    "skewed dipoles": z_file((0, 90, 20, 75)),
    "a reversed dipole and skewed coils": z_file((0, 100, 180, 90)),
    "XML": emtf_xml(),
    "the other sign of time": emtf_xml(sign="-"),
    "XML in SI": emtf_xml(unit="[V/m]/[T]", scale=1000),
    "XML in ohms": emtf_xml(unit="[V/m]/[A/m]", scale=OHM),
    "J-file": j_file(),
    "J-file in ohms": j_file("Z", "SI units (ohms)", OHM),
    "J-file that only says SI": j_file("ZR", "S.I."),
    "J-file of resistivities": j_file("R"),
}


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_every_format_gives_the_same_ground(tmp_path, text):
    item = only_item("mt", tmp_path, {"a.txt": text})
    assert column(item, "response", "FREQ") == [1, 0.25]
    for name, value in {"RHOXY": 100, "RHOYX": 25, "PHSXY": 45, "PHSYX": -135}.items():
        assert column(item, "response", name) == pytest.approx([value] * 2, rel=1e-5)
    assert (item.name, *item.position.x, *item.position.y) == pytest.approx(("VG01", -3.7, 40.4))


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        (z_file((10, 100, 10, 100), declination=-2.5), 7.5),
        (emtf_xml(), 30),
        (emtf_xml(orientation="sitelayout"), 9),
        (j_file(), 20),
    ],
)
def test_the_rotation_counts_from_true_north(tmp_path, text, degrees):
    assert column(only_item("mt", tmp_path, {"a": text}), "response", "ZROT") == [degrees] * 2


def test_variances_and_tipper_follow_their_sensors(tmp_path):
    (plain,) = transfer_functions.read(saved(tmp_path, "a.zss", z_file()))
    assert_allclose(plain.impedance_variance[0], [[0.02, 0.03], [0.08, 0.12]])
    (swapped,) = transfer_functions.read(saved(tmp_path, "b.zss", z_file((0, 270, 90, 0))))
    assert_allclose(swapped.impedance_variance[0], [[0.08, 0.12], [0.02, 0.03]])
    assert_allclose(swapped.tipper[0], TIPPER, atol=1e-7)
    (in_si,) = transfer_functions.read(saved(tmp_path, "c.xml", FILES["XML in SI"]))
    assert (in_si.impedance_variance[0, 0, 1], in_si.elevation_m) == pytest.approx((0.03, 304.8))


@pytest.mark.parametrize(
    ("text", "said", "old", "new"),
    [
        (emtf_xml(orientation="askew"), "orthogonal", "askew", "orthogonal"),
        (emtf_xml(unit="furlongs"), "Write [mV/km]/[nT]", "furlongs", "[mV/km]/[nT]"),
        (z_file().replace("5  90.00", "5  0.00"), "azimuths", "5  0.00", "5  90.00"),
        (j_file().replace("\n3\n", "\n2\n", 1), "number under its name", "\n2\n", "\n3\n"),
        (
            '<!DOCTYPE a [<!ENTITY b "c">]>' + emtf_xml(),
            "DOCTYPE",
            '<!DOCTYPE a [<!ENTITY b "c">]>',
            "",
        ),
    ],
)
def test_a_refusals_remedy_works(tmp_path, text, said, old, new):
    assert said in read("mt", tmp_path, {"a": text}).problems[0].remedy
    assert only_item("mt", tmp_path, {"a": text.replace(old, new)}).values["N_FREC"] == 2


@pytest.mark.parametrize("text", [z_file(), emtf_xml(), j_file()])
def test_a_cut_file_is_refused(tmp_path, text):
    assert "complete" in read("mt", tmp_path, {"a": text[:-70]}).problems[0].remedy


@pytest.mark.django_db
def test_a_filler_is_no_position_and_yields_to_the_curators(tmp_path):
    blocks = ">=MTSECT" + EDI.partition(">=MTSECT")[2]
    head = ">HEAD\nLAT=0:00:00\nLONG=0:00:00\n>=DEFINEMEAS\nREFLAT=1:01:01.00\nREFLONG=1:01:01.00\n"
    for text in (z_file(place="0 0.000"), head + blocks):
        assert only_item("mt", tmp_path, {"a.edi": text}).position is None
    load("mt", tmp_path / "a.edi", region="world", at=(10, 45))
    assert np.ravel(records("mt")[0].lon_lat) == pytest.approx([10, 45])


@pytest.mark.django_db
def test_the_download_is_edi_with_the_credit(tmp_path):
    load("mt", saved(tmp_path, "a.xml", emtf_xml(sign="-")).path)
    (record,) = records("mt")
    written = native_files(record)["VG01.edi"].content
    again = only_item("mt", tmp_path, {"b.edi": written})
    assert (again.format, again.values["FECHA"], again.warnings) == ("edi", "2022-05-03", [])
    assert column(again, "response", "PHSXY") == pytest.approx([45, 45])
    assert (b"Vega & Sierra" in written, record.files[0].name) == (True, "a.xml")


@pytest.mark.parametrize(
    ("name", "count", "place", "period_s", "component", "value"),
    [
        ("NMX20.xml", 33, (-108.712288, 34.470528), 4.65455, (0, 1), 3.143284 + 1.101737j),
        ("tf_zmm.zmm", 38, (-115.735, 34.727), 1.16364, (0, 1), 17.27 + 12.72j),
        ("tf_jfile.j", 12, (None, None), 1.333333, (0, 0), 8.260304 + 9.270211j),
    ],
)
def test_real_files_give_their_values_and_those_of_mt_metadata(
    name, count, place, period_s, component, value
):
    path = real_file(f"instruments/{name}")
    (ours,) = transfer_functions.read(Source.of(path))
    assert (len(ours.frequency_hz), ours.longitude, ours.latitude) == (count, *place)
    assert (1 / ours.frequency_hz[0], ours.impedance[0][component]) == pytest.approx(
        (period_s, value)
    )
    from mt_metadata.transfer_functions.core import TF

    theirs = TF(path)
    theirs.read(get_elevation=False)
    order = np.argsort(theirs.period)
    assert_allclose(1 / ours.frequency_hz, theirs.period[order], rtol=1e-6)
    assert_allclose(ours.impedance, theirs.impedance[order], rtol=1e-6)
    assert_allclose(np.sqrt(ours.impedance_variance), theirs.impedance_error[order], rtol=1e-5)
    if ours.tipper is not None:
        assert_allclose(ours.tipper, theirs.tipper[order, 0], rtol=1e-6)


@pytest.mark.parametrize("name", ["test1.zss", "test2r1.zrr"])
def test_emtfs_half_space_has_100_ohm_m(tmp_path, name):
    item = only_item("mt", tmp_path, {name: real_file(f"mt-synthetic/{name}").read_bytes()})
    assert np.median(column(item, "response", "RHOXY")) == pytest.approx(100, rel=0.05)
