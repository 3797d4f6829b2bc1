import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.errors import FormatError
from formats.soundings import usf
from formats.source import ReadOptions
from tests.formats.sounding_files import TEM_USF, USF, dos, saved

VES = usf.Ves(
    name="SEV-12",
    project="Llanura manchega",
    epsg=25830,
    array="SCHLUMBERGER",
    location_m=(492100.5, 4336200.25, math.nan),
    date="1988-05-17",
    azimuth_deg=45,
    instrument=None,
    ab2_m=[2.0, 10.0, 10.0, 40.0, 100.0],
    resistivity_ohm_m=[98.5, 87.0, 84.25, math.nan, 10.3456],
)
SECOND = USF[USF.index("/SOUNDING_NUMBER") :].replace("SEV-12", "SEV-13")


def read(folder, text):
    return usf.read(saved(folder, "a.usf", text), ReadOptions())


def test_writes_the_documented_layout():
    assert usf.write_ves(VES) == dos(USF)


@pytest.mark.parametrize(
    "text",
    [
        USF,
        USF.replace("\nEND", "\n/END").lower(),
        USF.replace(", ", "\t"),
        USF.replace(" , ", ",").replace(", ", ","),
        USF.replace(", ", "; ").replace(".", ","),
        USF.replace(".", ","),
        USF.encode("utf-16"),
    ],
)
def test_reads_a_sounding_however_it_was_saved(tmp_path, text):
    found = read(tmp_path, text)
    ((sweep,),) = found.soundings
    assert (found.problems, found.warnings) == ([], [])
    assert sweep.numbers("LOCATION", (2, 3)) == pytest.approx(VES.location_m, nan_ok=True)
    assert sweep.column("SPACING").tolist() == VES.ab2_m
    assert sweep.column("RESISTIVITY") == pytest.approx(VES.resistivity_ohm_m, nan_ok=True)
    assert (sweep.text("EPSG"), sweep.text("INSTRUMENT")) == ("25830", None)


def test_a_sounding_inherits_from_the_main_header_but_not_from_its_neighbour(tmp_path):
    found = read(tmp_path, USF + SECOND.replace("/AZIMUTH: 45\n", ""))
    (second,) = found.soundings[1]
    assert [second.text(k) for k in ("SOUNDING_NAME", "EPSG", "AZIMUTH")] == [
        "SEV-13",
        "25830",
        None,
    ]
    assert "announces 1 soundings, and 2" in found.warnings[0]


def test_joined_files_do_not_share_their_epsg(tmp_path):
    found = read(tmp_path, USF + USF.replace("//EPSG: 25830\n", ""))
    assert [each[0].text("EPSG") for each in found.soundings] == ["25830", None]


def test_later_sweeps_belong_to_their_sounding(tmp_path):
    more = "/SWEEP_NUMBER: 2\n/CURRENT: 9\n/END\nTIME, VOLTAGE\n1e-3, 2e-6\n/END\n"
    ((first, second),) = read(tmp_path, TEM_USF + more).soundings
    assert first.columns == ["INDEX", "TIME", "VOLTAGE", "ST_DEV"]
    assert (second.number("CURRENT"), second.text("VOLTAGE_UNITS")) == (9, "V/AMP")


def test_every_bad_row_is_named_and_the_rest_are_kept(tmp_path):
    found = read(tmp_path, USF.replace("87.000", "8?.0").replace(", 84.250", ""))
    assert [(p.line, p.field) for p in found.problems] == [(20, "RESISTIVITY"), (21, "")]
    assert found.soundings[0][0].column("INDEX").tolist() == [1, 4, 5]


def test_a_file_cut_short_is_a_fault(tmp_path):
    (problem,) = read(tmp_path, USF[: USF.index("4, 40")]).problems
    assert (problem.field, problem.line) == ("POINTS", 16)


@pytest.mark.parametrize(("points", "faults"), [(3, []), (4, []), (5, ["POINTS"])])
def test_points_may_count_all_the_sweeps(tmp_path, points, faults):
    first = TEM_USF.replace("POINTS: 3", f"POINTS: {points}").removesuffix("/END\n")
    found = read(tmp_path, first + "/SWEEP_NUMBER: 2\n/END\nTIME, VOLTAGE\n1e-2, 1e-7\n")
    assert [each.field for each in found.problems] == faults


def test_a_header_alone_is_refused(tmp_path):
    with pytest.raises(FormatError, match="no table of readings"):
        read(tmp_path, USF[: USF.index("INDEX")])


def test_the_method_is_told_from_the_content(tmp_path):
    sources = [saved(tmp_path, "ves.tem", USF), saved(tmp_path, "tem.usf", TEM_USF)]
    assert [(usf.holds_ves(s), usf.holds_tem(s)) for s in sources] == [(True, False), (False, True)]


@settings(max_examples=40)
@given(st.lists(st.tuples(st.floats(1e-3, 1e5), st.floats(1e-3, 1e5)), min_size=1, max_size=9))
def test_readings_are_read_back_exactly(tmp_path_factory, readings):
    ab2, rho = zip(*readings, strict=True)
    content = usf.write_ves(replace(VES, ab2_m=ab2, resistivity_ohm_m=rho))
    ((sweep,),) = read(tmp_path_factory.getbasetemp(), content).soundings
    assert [tuple(row[1:]) for row in sweep.rows] == readings
