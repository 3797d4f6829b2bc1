import pytest

from tests.archive import load, records
from tests.formats.sounding_files import TEM_USF, TEMIX, USF, dos, saved
from tests.themes.soundings import column, native_files, only_item, read, survives_mutations
from themes.methods.tem import THEME

AT = {"at": (684100, 4178200), "epsg": 25830}
CENTRAL = TEM_USF.replace("COINCIDENT", "CENTRAL")


def sweep(number, rows="1e-3, 2e-6, 1", noise=0):
    return (
        f"/SWEEP_NUMBER: {number}\n/SWEEP_IS_NOISE: {noise}\n/END\n"
        f"TIME, VOLTAGE, QUALITY\n{rows}\n/END\n"
    )


@pytest.mark.parametrize(("flag", "gain"), [("T", 4), ("F", 1)])
def test_the_gain_flag_corrects_the_decay_but_not_the_readings(tmp_path, flag, gain):
    item = only_item("tem", tmp_path, {"a.tem": TEMIX.replace("0000 T", f"0000 {flag}")})
    assert column(item, "readings", "VOLTAGE") == [3e5, 8e5, 90600, -0.125]
    per_ampere = [3e5 / 2, 8e5 / 2 / gain, 90600 / 12, -0.125 / 12 / gain]
    assert column(item, "decay", "RESPONSE") == pytest.approx(per_ampere)


def test_temix_names_no_crs(tmp_path):
    item = only_item("tem", tmp_path, {"a.tem": TEMIX})
    assert (item.position.x, item.position.crs) == ([684100.25], None)
    assert (item.values["FECHA"], item.values["BUCLE_Y"]) == ("2004-10-03", 50)


def test_a_coincident_loop_gives_the_resistivity_that_an_instrument_does(tmp_path):
    """A TEM-FAST 48 reports 8.36 ohm·m for 5.287e-4 V/A at 570.47 µs, with a 50 m loop."""
    item = only_item("tem", tmp_path, {"stade.usf": TEM_USF})
    assert column(item, "decay", "RHO_LATE")[1] == pytest.approx(8.36, abs=0.01)
    assert (item.name, item.position, item.values.get("COORZ")) == ("stade", None, None)
    assert column(item, "readings", "TIME")[0] == 1e-4


@pytest.mark.parametrize(
    ("unit", "response"),
    [
        ("V/AM2", 5e6),
        ("nV/Am^2", 5e-3),
        ("V/M2", 1.25e6),
        ("uV/A", 0.05),
        ("V", 12_500),
        ("T/SEC", 1.25e6),
    ],
)
def test_voltages_are_brought_to_one_unit(tmp_path, unit, response):
    text = CENTRAL.replace("V/AMP", f"{unit}\n/COIL_SIZE: 100")
    item = only_item("tem", tmp_path, {"a.usf": text})
    assert column(item, "decay", "RESPONSE")[0] == pytest.approx(response)
    assert column(item, "decay", "ERROR")[0] == pytest.approx(response / 20)


@pytest.mark.parametrize(
    ("bars", "units", "share", "is_warned"),
    [
        (("5", "7", "90"), {}, 0.05, False),
        (("2.5E-04", "2.5E-06", "2.5E-06"), {}, 0.05, True),  # of 5.0E-03
        (("2.5E-04", "2.5E-06", "2.5E-06"), {"ERROR_BAR": "%"}, 2.5e-6, False),
        (("0.02", "0.02", "0.02"), {"ERROR_BAR": "V"}, 4, False),
    ],
)
def test_an_error_bar_is_per_cent_or_a_voltage(tmp_path, bars, units, share, is_warned):
    *header, first, second, third, end = TEM_USF.replace("ST_DEV", "ERROR_BAR").splitlines()
    rows = [row[:-7] + bar for row, bar in zip((first, second, third), bars, strict=True)]
    item = only_item("tem", tmp_path, {"a.usf": "\n".join([*header, *rows, end])}, units=units)
    error, response = (column(item, "decay", name)[0] for name in ("ERROR", "RESPONSE"))
    assert (error / response, bool(item.warnings)) == (pytest.approx(share), is_warned)


@pytest.mark.parametrize("text", [CENTRAL, TEM_USF.replace("/VOLTAGE_UNITS: V/AMP\n", "")])
def test_neither_a_unit_nor_an_area_is_guessed(tmp_path, text):
    item = only_item("tem", tmp_path, {"a.usf": text})
    assert ("decay" in item.measurements.tables, "--unit" in item.warnings[0]) == (False, True)
    told = only_item("tem", tmp_path, {"a.usf": text}, units={"VOLTAGE": "V/AM2"})
    assert column(told, "decay", "RESPONSE")[0] == 5e6


def test_noise_and_rejected_readings_stay_out_of_the_decay(tmp_path):
    text = TEM_USF + sweep(2, noise=1) + sweep(3, "1e-3, 2e-6, 0\n2e-3, 1e-6, 1")
    item = only_item("tem", tmp_path, {"a.usf": text})
    assert column(item, "readings", "SWEEP") == [1, 1, 1, 2, 3, 3]
    assert column(item, "decay", "SWEEP") == [1, 1, 1, 3]


def test_an_electrical_sounding_is_not_read(tmp_path):
    assert read("tem", tmp_path, {"b.usf": USF}).items == []


@pytest.mark.parametrize("text", [TEMIX, TEM_USF + sweep(2)], ids=["temix", "usf"])
def test_a_spoilt_file_gives_data_or_a_problem(tmp_path, text):
    assert survives_mutations("tem", tmp_path, "a.tem", text)


def stored(folder, file, text, **options):
    load("tem", saved(folder, file, text).path, **options)
    return records("tem")[0]


@pytest.mark.django_db
def test_sigeofs_own_file_comes_back_as_it_was(tmp_path):
    record = stored(tmp_path, "SDT-7.tem", TEMIX, epsg=25830)
    assert native_files(record)["SDT-7.tem"].content == dos(TEMIX)


@pytest.mark.django_db
def test_usf_is_written_in_milliseconds_and_nanovolts_per_square_metre(tmp_path):
    record = stored(tmp_path, "a.usf", TEM_USF, name="Costa", **AT)
    assert native_files(record)["a.tem"].content.decode().splitlines() == [
        "     a         COHZ -9999.000 TEMXG  684100.0000 4178200.0000 F",
        "                                             22-03-2019",
        "                                             2    ",
        "                                                2500.00",
        "     Costa                                        12.50",
        "          4.000     0.000    20.000     0.000     0.000    0    0",
        "         50.000     0.000     0.000    50.000",
        "   No.     TIME (msec)     nV/m**2",
        "         1   1.0000E-01   8.0000E+03",  # 5 mV/A × 4 A / 2500 m²
        "         2   5.7047E-01   8.4592E+02",
        "         3   4.0000E+00  -4.0000E+00",
    ]


@pytest.mark.django_db
def test_four_sweeps_are_handed_over_as_delivered(tmp_path):
    text = TEM_USF + sweep(2) + sweep(3) + sweep(4)
    ((name, file),) = native_files(stored(tmp_path, "a.usf", text, **AT)).items()
    assert (name, file.content.cached().read_text()) == ("a.usf", text)
    assert "three sweeps" in file.note


@pytest.mark.django_db
def test_a_negative_voltage_is_drawn_hollow_and_has_no_resistivity(tmp_path):
    (plot,) = THEME.native.plots(stored(tmp_path, "a.usf", TEM_USF, **AT))
    decay, resistivity = (each["curves"] for each in plot.spec["panels"])
    assert [(each["hollow"], len(each["y"])) for each in decay] == [(False, 2), (True, 1)]
    assert (decay[1]["y"], resistivity[0]["y"][2]) == ([1], None)
