import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from formats.errors import FormatError
from formats.nulls import SURE_NULLS
from formats.soundings import edi
from tests.formats.edi_files import EDI, HEAD, SECTION, SPECTRA, TWO_SOUNDINGS
from tests.formats.sounding_files import dos, saved


def read(folder, content):
    return edi.read(saved(folder, "site.edi", content))


def test_reads_the_blocks_of_a_sounding(tmp_path):
    (site,) = read(tmp_path, EDI)
    assert (site.name, site.head["ACQBY"]) == ("Ebro 7", "Universitat de Barcelona")
    assert (site.longitude, site.latitude, site.elevation_m) == (-0.5, 41.26, 310)
    assert site.info.endswith(">50 Hz was filtered // twice")
    assert site.impedance[:, 0, 1].tolist() == [50 + 50j, 5 + 5j]
    assert site.impedance[:, 1, 0].tolist() == [-50 - 50j, -5 - 5j]
    assert np.isnan(site.impedance[:, 0, 0]).all()
    assert_allclose(site.impedance_variance[:, 0, 1], [2, np.nan])
    assert site.impedance_rotation_deg.tolist() == site.tipper_rotation_deg.tolist() == [30, 30]
    assert site.tipper[:, 0].tolist() == [0.1 - 0.05j, 0.2]
    assert [(each.name, each.options["MEAS1"]) for each in site.other] == [("COH", "4.001")]
    assert site.warnings == []


@pytest.mark.parametrize(
    "content",
    [
        EDI.lower(),
        EDI.encode("utf-16"),
        EDI.replace(".", ",").replace("Y,V", "Y.V").replace(",EXP", ""),
    ],
    ids=["lower case", "UTF-16", "decimal commas"],
)
def test_spelling_changes_nothing(tmp_path, content):
    (site,) = read(tmp_path, content)
    assert (site.longitude, site.impedance[1, 1, 0]) == (-0.5, -5 - 5j)
    assert site.impedance_variance[0, 0, 1] == 2


@pytest.mark.parametrize(
    ("text", "longitude"),
    [("-3.125", -3.125), ("356.5", -3.5), ("3:30:00 W", -3.5), ("+1:29:60.00", 1.5)],
)
def test_reads_longitudes(tmp_path, text, longitude):
    (site,) = read(tmp_path, EDI.replace("-0:30:00", text))
    assert site.longitude == pytest.approx(longitude)


def test_the_files_own_empty_value_and_feet_are_honoured(tmp_path):
    text = EDI.replace("EMPTY=1.0E+32", "EMPTY=-999 UNITS=FT").replace("50.0 5.0", "-999.0 5.0")
    (site,) = read(tmp_path, text)
    assert np.isnan(site.impedance[0, 0, 1].imag)
    assert site.elevation_m == pytest.approx(94.488)


def test_impedances_in_ohms_are_converted(tmp_path):
    (site,) = read(tmp_path, EDI.replace("  EMPTY", "  UNITS=ohm\n  EMPTY"))
    assert site.impedance[0, 0, 1].real == pytest.approx(50 * 795.7747)


def test_each_sounding_lies_at_its_sensors_offset(tmp_path):
    first, second = read(tmp_path, TWO_SOUNDINGS)
    assert (first.name, second.name, second.elevation_m) == ("A", "B", 330)
    # A degree of latitude is 111,059 m long there.
    assert second.latitude - first.latitude == pytest.approx(1000 / 111_059, rel=1e-4)


def test_joined_files_give_a_sounding_each(tmp_path):
    sites = read(tmp_path, EDI + EDI.replace("Ebro 7", "Ebro 8").replace("41:15", "42:15"))
    assert [(each.name, each.latitude) for each in sites] == [("Ebro 7", 41.26), ("Ebro 8", 42.26)]


def test_further_rotations_spectra_and_time_series_are_the_same_sounding(tmp_path):
    rest = SECTION.replace("30 30", "0 0") + ">=TSERIESSECT\n>TSERIES //2\n1 2\n>END\n"
    (site,) = read(tmp_path, SPECTRA.replace(">END\n", SECTION + rest))
    assert (site.impedance_rotation_deg[0], site.spectra) == (30, None)
    assert len(site.warnings) == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (EDI.replace("50.0 5.0", "50.0 5.O"), "line 32, ZXYR '5.O': This is not a number"),
        (EDI.replace("50.0 5.0", "50.0"), "line 31, >ZXYR: The block announces 2 values"),
        (EDI.replace("//2\n  50.0 5.0", "//1\n 5"), "1 values for 2 frequencies"),
        (EDI.replace("1.0E-01", "0"), "line 28, FREQ '0'"),
        (EDI.replace("ZXYI", "OTHER"), ">ZXYI, which goes with this one, is missing"),
        (EDI.replace("ZYXR", "ZXYR"), "twice"),
        (EDI.replace("LAT=41:15:36 ", "LAT=4567890 "), "line 5, LAT '4567890'"),
        (HEAD + ">=EMAPSECT\n>END\n", "only >=EMAPSECT"),
        (SPECTRA.replace("NFREQ=1", "NFREQ=999999999"), "holds 1"),
        (SPECTRA.replace(" 5.001\n", " 6.001\n"), "defines the channel 6.001"),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, text, expected):
    with pytest.raises(FormatError) as refusal:
        read(tmp_path, text)
    assert expected in str(refusal.value)


def test_all_faults_are_reported_together(tmp_path):
    with pytest.raises(FormatError) as refusal:
        read(tmp_path, EDI.replace("50.0 5.0", "x 5").replace("-50.0 -5.0", "y 5"))
    assert [each.value for each in refusal.value.problems] == ["x", "y"]


WRITTEN = """\
>HEAD
  DATAID="Canada 1"
  ACQBY="IGME"
  LAT=40:30:09.0000
  LONG=-0.25000000
  STDVERS="SEG 1.0"
  EMPTY=1.0E+32

>INFO MAXINFO=1
  Remote reference

>=DEFINEMEAS
  MAXCHAN=5
  UNITS=M
  REFTYPE=CART
  REFLAT=40:30:09.0000
  REFLONG=-0.25000000

>HMEAS ID=1001.001 CHTYPE=HX X=0.0 Y=0.0 Z=0.0 AZM=0.0
>HMEAS ID=1002.001 CHTYPE=HY X=0.0 Y=0.0 Z=0.0 AZM=90.0
>HMEAS ID=1003.001 CHTYPE=HZ X=0.0 Y=0.0 Z=0.0 AZM=0.0
>EMEAS ID=1004.001 CHTYPE=EX X=-0.5 Y=0.0 Z=0.0 X2=0.5 Y2=0.0 Z2=0.0
>EMEAS ID=1005.001 CHTYPE=EY X=0.0 Y=-0.5 Z=0.0 X2=0.0 Y2=0.5 Z2=0.0

>=MTSECT
  SECTID="Canada 1"
  NFREQ=1
  HX=1001.001
  HY=1002.001
  HZ=1003.001
  EX=1004.001
  EY=1005.001

>FREQ //1
  8.0000000E+00
>ZROT //1
  0.0000000E+00
>ZXXR ROT=ZROT //1
  1.0000000E+32
>ZXXI ROT=ZROT //1
  1.0000000E+32
>ZXYR ROT=ZROT //1
  1.0000000E+01
>ZXYI ROT=ZROT //1
  2.0000000E+01
>ZYXR ROT=ZROT //1
 -3.0000000E+01
>ZYXI ROT=ZROT //1
 -4.0000000E+01
>ZYYR ROT=ZROT //1
  5.0000000E-01
>ZYYI ROT=ZROT //1
  0.0000000E+00
>TROT //1
  0.0000000E+00
>TXR.EXP ROT=TROT //1
  1.0000000E-01
>TXI.EXP ROT=TROT //1
  2.0000000E-01
>TYR.EXP ROT=TROT //1
  3.0000000E-01
>TYI.EXP ROT=TROT //1
  4.0000000E-01
>END
"""


def test_writes_the_standards_blocks_in_its_order():
    sounding = edi.Sounding(
        "Cañada 1",
        np.array([8.0]),
        impedance=np.array([[[np.nan, 10 + 20j], [-30 - 40j, 0.5]]]),
        tipper=np.array([[0.1 + 0.2j, 0.3 + 0.4j]]),
        longitude=-0.25,
        latitude=40.5025,
        head={"ACQBY": "IGME"},
        info="Remote reference",
    )
    assert edi.write(sounding) == dos(WRITTEN)


@settings(max_examples=30)
@given(
    numbers=arrays(float, (7, 20), elements=st.floats(1e-9, 1e9) | st.floats(-1e9, 0)),
    place=st.tuples(st.floats(-179, 179), st.floats(0.1, 89)),
    info=st.text(),
)
def test_what_is_written_is_read_back(tmp_path_factory, numbers, place, info):
    numbers = np.where(np.isin(numbers.round(3), SURE_NULLS), -1, numbers)
    written = edi.Sounding(
        "S 1",
        np.abs(numbers[:, 0]) + 1e-5,
        impedance=(numbers[:, 1:5] + 1j * numbers[:, 5:9]).reshape(-1, 2, 2),
        impedance_variance=np.abs(numbers[:, 9:13]).reshape(-1, 2, 2),
        impedance_rotation_deg=numbers[:, 13],
        tipper=numbers[:, 14:16] + 1j * numbers[:, 16:18],
        tipper_variance=np.abs(numbers[:, 18:]),
        longitude=place[0],
        latitude=place[1],
        info=info,
    )
    (found,) = read(tmp_path_factory.getbasetemp(), edi.write(written))
    assert (found.longitude, found.latitude) == pytest.approx(place, abs=2e-8)
    for name, values in vars(written).items():
        if isinstance(values, np.ndarray):
            assert_allclose(getattr(found, name), values, rtol=1e-7, atol=1e-300)


def test_a_sounding_is_extracted_with_its_own_blocks_and_a_new_position(tmp_path):
    source = saved(tmp_path, "two.edi", TWO_SOUNDINGS.replace("Barcelona", "València"))
    content = edi.extract(source, None, 1, "B", -3.5, 40.25)
    (site,) = read(tmp_path, content)
    assert (site.name, site.longitude, site.latitude, site.elevation_m) == ("B", -3.5, 40.25, 330)
    assert (site.other[0].values[0], site.warnings) == (0.55, [])
    assert b"Valencia" in content
    assert b"41:15" not in content


@pytest.mark.parametrize(("text", "longitude"), [("0:-30:00", -0.5), ("-3:-30:-36.0", -3.51)])
def test_every_part_of_an_angle_may_carry_its_sign(tmp_path, text, longitude):
    (site,) = read(tmp_path, EDI.replace("-0:30:00", text).replace("=310", "=1000 ft"))
    assert (site.longitude, site.elevation_m) == pytest.approx((longitude, 304.8))


@pytest.mark.parametrize(("unit", "size"), [("V/m/T", 0.001), ("[V/m]/[A/m]", 795.7747)])
def test_impedances_in_si_units_are_converted(tmp_path, unit, size):
    (site,) = read(tmp_path, EDI.replace("  EMPTY", f"  UNITS={unit}\n  EMPTY"))
    assert site.impedance[0, 0, 1] == pytest.approx((50 + 50j) * size)


def test_an_undeclared_filler_is_no_impedance(tmp_path):
    (site,) = read(tmp_path, EDI.replace("  50.0 5.0", "  50.0 -999.0"))
    assert np.isnan(site.impedance[:, 0, 1]).tolist() == [False, True]
    assert "-999 is not the file's EMPTY" in site.warnings[0]


@pytest.mark.parametrize(
    ("text", "longitude"), [("0:-30:36", -0.51), ("-3:-30: -0.0", -3.5), ("-2:60:00.0", -3)]
)
def test_angles_as_careless_programs_print_them(tmp_path, text, longitude):
    (site,) = read(tmp_path, EDI.replace("-0:30:00", text))
    assert site.longitude == pytest.approx(longitude)


@pytest.mark.parametrize(("text", "elevation_m"), [("-9999", None), ("310 meters", 310)])
def test_elevations_with_a_word_or_a_filler(tmp_path, text, elevation_m):
    assert read(tmp_path, EDI.replace("=310", f"={text}"))[0].elevation_m == elevation_m


@pytest.mark.parametrize("text", ["-1.#IND00e+000", "-nan(ind)"])
def test_a_failed_division_is_missing(tmp_path, text):
    (site,) = read(tmp_path, EDI.replace("50.0 5.0", f"50.0 {text}"))
    assert np.isnan(site.impedance[1, 0, 1])


@pytest.mark.parametrize(("old", "new"), [("ROT=ZROT", "ROT=3.0E+01"), ("ZROT", "ANGLE")])
def test_a_rotation_is_found_by_any_number_or_name(tmp_path, old, new):
    assert read(tmp_path, EDI.replace(old, new))[0].impedance_rotation_deg.tolist() == [30, 30]


def test_turned_sensors_without_a_rotation_are_reported(tmp_path):
    text = EDI.replace("Y=0 AZM=0", "Y=0 AZM=30")
    assert read(tmp_path, text)[0].warnings == []
    assert "Hx points to 30°" in read(tmp_path, text.replace("30 30", "0 0"))[0].warnings[0]


def test_map_coordinates_of_the_sensors_are_no_offset(tmp_path):
    text = EDI.replace("LAT=41:15:36 LONG=-0:30:00", "").replace("HX X=0", "HX X=4570000")
    (site,) = read(tmp_path, text)
    assert (site.longitude, site.latitude) == (-0.5, 41.26)
    assert "map coordinates" in site.warnings[0]
