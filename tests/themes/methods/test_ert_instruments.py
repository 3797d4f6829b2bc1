import math
from types import SimpleNamespace

import numpy as np
import pytest

from formats.source import ReadOptions
from ingest.inspection.files import inspect
from tests.archive import load, records
from tests.formats.instrument_files import QUADRUPOLES, sting, syscal
from tests.formats.profile_files import MODEL, WENNER
from tests.formats.sounding_files import saved
from tests.shared_data import real_file
from tests.themes.soundings import column, native_files, only_item, read
from themes.columns.options import InputOptions
from themes.methods.ert import THEME

AT = (-3.7, 40.4, -3.6998, 40.4)
PLACES = ("C1_X", "C2_X", "P1_X", "P2_X")


def profile(folder, text):
    return only_item("ert", folder, {"p1.txt": text})


def row(item, index, *names):
    return [column(item, "readings", name)[index] for name in names]


@pytest.mark.parametrize(
    "text",
    [
        syscal(),
        syscal(delimiter=","),
        syscal(delimiter=" "),
        syscal(delimiter=";").replace(".", ",").replace("Spa,", "Spa."),
        syscal().replace("Rho ", "Unknown"),
        "\n".join("\t".join(line.split("\t")[::-1]) for line in syscal().splitlines()),
        syscal() + "\tTotal" + "\t18" * 15,
        sting(),
        sting().replace(" ", "\xa0"),
        sting(place=lambda x: (7, x, 0)),
        sting(unit="feet", place=lambda x: (x / 0.3048, 0, 0)),
    ],
)
def test_a_half_space_gives_its_resistivity(tmp_path, text):
    item = profile(tmp_path, text)
    assert column(item, "readings", "RHO") == pytest.approx([100] * 9, rel=1e-4)
    assert row(item, 1, *PLACES) == pytest.approx([0, 2, 6, 8], abs=1e-4)
    assert row(item, 0, "RESISTANCE") == pytest.approx([-100 / (12 * math.pi)], rel=1e-5)
    said = [item.name, item.values["FECHA"], item.values["ESPACIADO"], item.warnings]
    assert said == ["p1", "2022-05-13", pytest.approx(2, rel=1e-3), []]


def test_chargeability_is_kept_unless_it_was_not_measured(tmp_path):
    item = profile(tmp_path, syscal())
    assert row(item, 0, "IP", "IP_1", "DEVIATION", "CURRENT") == [4.5, 6, 0.3, 200]
    assert item.measurements.header["polarisation"]["times"] == [0.24, 0.16]
    without = syscal().replace("4.50", "0").replace("200.000\t6.00\t3.00", "200\t0\t0")
    assert profile(tmp_path, without).values["TIPO_PI"] is None
    decay = profile(tmp_path, sting(more="IP:,100,1000," + "1E-3," * 6 + "6E-3,"))
    assert row(decay, 0, "IP", "IP_6", "DEVIATION") == [6, 1, 1.2]


def test_an_uncertain_date_names_the_option_that_changes_it(tmp_path):
    files = {"a.txt": syscal().replace("5/13/", "5/3/")}
    item = only_item("ert", tmp_path, files)
    assert (item.values["FECHA"], "--date-order dmy" in item.warnings[0]) == ("2022-05-03", True)
    item = only_item("ert", tmp_path, files, options=ReadOptions(date_order="dmy"))
    assert (item.values["FECHA"], item.warnings) == ("2022-03-05", [])


def test_a_syscal_sounding_is_sent_to_its_own_theme(tmp_path):
    refused = read("ert", tmp_path, {"a.txt": syscal().replace("Dipole Dipole", "Schlum. VES")})
    assert "AB/2, MN/2 and Rho" in refused.problems[0].remedy
    table = "AB/2\tMN/2\tRho\n2\t0.5\t100\n4\t0.5\t90\n8\t0.5\t70\n"
    assert only_item("ves", tmp_path, {"b.txt": table}).values["N_PUNTOS"] == 3


def test_an_oblique_line_is_measured_along_itself_and_a_net_is_refused(tmp_path):
    item = profile(tmp_path, sting(place=lambda x: (50 + 0.6 * x, 20 + 0.8 * x, 0)))
    assert row(item, -1, *PLACES) == pytest.approx([4, 6, 12, 14])
    net = read("ert", tmp_path, {"a.stg": sting(place=lambda x: (x // 4 * 2, x % 4, 0))})
    assert "not on one line" in net.problems[0].message


def test_a_remote_electrode_is_at_infinity_whichever_it_is(tmp_path):
    # With the pole as B, K = -2π a n (n + 1).
    readings = [((9999999, 0, 2 * n, 2 * n + 2), -25 / (math.pi * n * (n + 1))) for n in (1, 2, 3)]
    item = profile(tmp_path, syscal(readings))
    assert np.isnan(column(item, "readings", "C2_X")).all()
    ohm_m = np.multiply(column(item, "readings", "RESISTANCE"), column(item, "geometry", "K"))
    assert (ohm_m, item.values["TENDIDO"]) == (pytest.approx([100] * 3, rel=1e-4), 8)


def test_positions_that_contradict_the_resistivities_give_a_warning(tmp_path):
    numbered = [([x / 2 for x in places], ohm) for places, ohm in QUADRUPOLES]
    assert "are 2 times" in profile(tmp_path, syscal(numbered)).warnings[0]


@pytest.mark.parametrize(("text", "line"), [(syscal(), 10), (sting(), 12)])
def test_a_cut_row_is_a_bad_row(tmp_path, text, line):
    reading = read("ert", tmp_path, {"a.txt": text[:-45]})
    assert (reading.items[0].values["N_PUNTOS"], reading.problems[0].line) == (8, line)


@pytest.mark.parametrize(
    ("good", "old", "new", "said"),
    [
        (sting(), "Unit: meter", "Unit:", "Unit: meter"),
        (syscal(), "Vp  ", "Vp (x)", "in mV"),
        (syscal(), "Spa.4", "Other", "four positions"),
    ],
)
def test_a_refusal_names_what_the_good_file_has(tmp_path, good, old, new, said):
    assert said in read("ert", tmp_path, {"a.txt": good.replace(old, new)}).problems[0].remedy


@pytest.mark.django_db
def test_the_download_is_a_general_array_with_the_other_columns_beside_it(tmp_path):
    load("ert", saved(tmp_path, "p1.txt", syscal()).path, at=AT)
    (record,) = records("ert")
    files = {name: each.content for name, each in native_files(record).items()}
    again = only_item("ert", tmp_path, files)
    assert (again.format, row(again, 1, *PLACES, "RHO", "IP")) == (
        "res2dinv",
        [0, 2, 6, 8, 100, 4.5],
    )
    assert b"CURRENT (mA)" in files["p1_readings.csv"]
    assert (len(THEME.native.plots(record)), record.files[0].name) == (2, "p1.txt")


@pytest.mark.parametrize(
    ("name", "count", "first", "last"),
    [
        ("syscal_normal.txt", 990, [0, 1, 3, 4, 294.56], 135.25),
        ("syscal-bin.csv", 68, [0, 3, 1, 2, 18.43], 12.86),
        ("sting_2D_noIP.stg", 712, [3, 0, 6, 9, 111.083], 109.607),
    ],
)
def test_real_files(tmp_path, name, count, first, last):
    path = real_file(f"instruments/{name}")
    found, item = inspect([path], InputOptions()), profile(tmp_path, path.read_bytes())
    assert (found.theme, found.count, "times those" in str(found.warnings)) == ("ert", count, False)
    assert (row(item, 0, *PLACES, "RHO"), row(item, -1, "RHO")) == (first, [last])


def general(signs):
    rows = [
        f"4 {a} 0 {b} 0 {m} 0 {n} 0 {sign * ohm:.6f}\n"
        for ((a, b, m, n), ohm), sign in zip(QUADRUPOLES, signs, strict=True)
    ]
    return f"T\n2\n11\n0\nType of measurement\n1\n9\n2\n0\n{''.join(rows)}0\n0\n0\n0\n"


def test_an_export_that_swaps_the_current_electrodes_has_its_signs_reversed(tmp_path):
    item = profile(tmp_path, general([-1] * 8 + [1]))
    assert column(item, "readings", "RHO") == pytest.approx([100] * 8 + [-100], rel=1e-4)
    assert "reversed" in item.warnings[0]
    few = profile(tmp_path, general([1] * 7 + [-1] * 2))
    assert column(few, "readings", "RHO") == pytest.approx([100] * 7 + [-100] * 2, rel=1e-4)


@pytest.mark.parametrize(("errors", "said"), [((0.031, 0.04), "fractions"), ((3.1, 4), "percent")])
def test_relative_errors_become_ohm_m(tmp_path, errors, said):
    header = "T\n2\n3\n2\n0\n0\nError estimate for data present\nType of error estimate\n1\n"
    item = profile(tmp_path, header + "0 2 1 120 {}\n0 2 2 135 {}\n0\n0\n".format(*errors))
    assert column(item, "readings", "RHO_ERROR") == pytest.approx([3.72, 5.4])
    assert said in item.warnings[0]


def test_a_file_without_readings_is_named_as_one(tmp_path):
    (problem,) = read("ert", tmp_path, {"a.dat": "vega\n5\n6\n0\n0\n0\n0\n0\n"}).problems
    assert problem.message == "This RES2DINV file has no readings."


@pytest.mark.django_db
def test_a_second_data_file_belongs_to_its_profile(tmp_path):
    given = {"p1.dat": WENNER, "p1_r.dat": general([1] * 9), "p1_model.dat": MODEL}
    item = only_item("ert", tmp_path, given)
    assert column(item, "readings_r", "RHO") == pytest.approx([100] * 9, rel=1e-4)
    assert len(THEME.native.plots(SimpleNamespace(**vars(item)))) == 2
    load("ert", tmp_path, at=AT)
    assert {"p1.dat", "data/p1_r.dat", "p1_R.dat"} <= native_files(records("ert")[0]).keys()
