import re

import numpy as np
import pytest

from formats.detect import read_tables
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from formats.timeseries import calibration, calibration_xml, columns
from formats.timeseries.calibration import Coil
from tests.formats.timeseries import samples
from tests.shared_data import real_file


@pytest.fixture
def saved(tmp_path):
    def saved(text, encoding="utf-8"):
        (tmp_path / "file.txt").write_bytes(text.encode(encoding))
        return Source.of(tmp_path / "file.txt")

    return saved


def polar(response, row=0):
    value = response.mv_per_nt[row]
    return response.frequency_hz[row], abs(value), np.degrees(np.angle(value))


def test_a_real_table_has_both_states_of_the_chopper():
    found = calibration.read(Source.of(real_file("ats/MFS07e502.TXT")))
    assert found.coil == found.named_coil == Coil("MFS07e", 502)
    assert [len(found.responses[state].frequency_hz) for state in (True, False)] == [38, 38]
    assert polar(found.responses[True]) == pytest.approx((0.4, 19.971 * 0.4, 89.223))
    assert polar(found.responses[False]) == pytest.approx((0.4, 10.864 * 0.4, 147.34))


def test_real_rows_that_are_ten_times_off_are_left_out_and_reported():
    found = calibration.read(Source.of(real_file("ats/MFS06e560.txt")))
    assert (found.coil.serial, found.named_coil.serial) == (650, 560)
    assert polar(found.responses[True]) == pytest.approx((0.1, 20.002, 88.572))
    assert polar(found.responses[False]) == pytest.approx((1, 190.13, 111.77))
    assert "names no unit" in found.warnings[True][0]
    assert "jump at 0.1 Hz" in found.warnings[True][1]


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("\n", "\r\n"), "utf-16"),
        (lambda text: text.replace("  ", ";").replace(".", ","), "cp1252"),
        (lambda text: text.replace("  ", ","), "utf-8-sig"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(saved, change, encoding):
    found = calibration.read(saved(change(samples.calibration_text()), encoding))
    for state, response in found.responses.items():
        expected = samples.coil_mv_per_nt(response.frequency_hz, state)
        assert response.mv_per_nt == pytest.approx(expected, rel=2e-4)
    assert len(found.responses) == 2


def test_the_unit_decides_the_scale(saved):
    table = "Frequency Amplitude Phase\nHz {} deg\n2 0.5 80\n4 0.9 70\n"
    for unit, size in (("mV/nT", 0.5), ("V/nT", 500), ("µV/nT", 5e-4), ("V/(nT*Hz)", 1000)):
        response = calibration.read(saved(table.format(unit))).responses[None]
        assert polar(response) == pytest.approx((2, size, 80))
    with pytest.raises(FormatError, match="does not give the unit"):
        calibration.read(saved(table.format("")))


def test_phases_may_be_in_radians(saved):
    table = "Frequency Amplitude Phase\nHz mV/nT rad\n2 0.5 1.5\n4 0.9 1.4\n"
    assert polar(calibration.read(saved(table)).responses[None])[2] == pytest.approx(85.94367)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("V/(nT*Hz)", "mV/nT", "per hertz"), ("  +8.", "  -8.", "Check its sign")],
)
def test_a_table_that_no_coil_could_have_is_pointed_out(saved, old, new, words):
    text = samples.calibration_text()
    assert calibration.read(saved(text)).warnings == {True: [], False: []}
    changed = re.sub(rf"(?m){re.escape(old)}(?=\S*$| +deg)", new, text)
    assert words in calibration.read(saved(changed)).warnings[True][0]


def test_a_coils_name_may_follow_other_words(tmp_path):
    (path := tmp_path / "cal_MFS06365.TXT").write_text(samples.calibration_text())
    assert calibration.read(Source.of(path)).named_coil == Coil("MFS06", 365)


def test_a_runs_xml_gives_only_the_coils_own_table(saved):
    found = calibration_xml.read(saved(samples.run_xml()), 17)
    for state in (True, False):
        expected = samples.coil_mv_per_nt(found.responses[state].frequency_hz, state)
        assert found.responses[state].mv_per_nt == pytest.approx(expected)
    others = samples.run_xml(18), samples.run_xml(comment="cal_default"), samples.run_xml()[:900]
    assert not any(calibration_xml.read(saved(each), 17) for each in others)


def test_every_bad_row_of_a_table_is_named(saved):
    with pytest.raises(FormatError) as refusal:
        calibration.read(saved("Chopper On\n1 0.2 80\n2 O.2 70\n3 0.1\n1 0.3 80\n"))
    assert [each.line for each in refusal.value.problems] == [3, 4, 5]


def traces(source, **layout):
    found = columns.read(read_tables(source, ReadOptions())[0], columns.Layout(**layout))
    return {each.channel: each for each in found}


def test_headings_name_the_channels_and_times_show_the_gaps(saved):
    seconds = [0, 1, 2, 3, 6, 7]
    rows = [f"2024-05-31T14:00:0{each};{each},5;{-each};20" for each in seconds]
    found = traces(saved("\n".join(["Time;Bx (pT);EX;Temp", *rows, ""])))
    assert list(found) == ["hx", "ex"]
    assert (found["hx"].unit, found["hx"].rate_hz, found["hx"].start_s) == (
        "pT",
        1,
        samples.START_S,
    )
    np.testing.assert_array_equal(
        found["hx"].samples, [0.5, 1.5, 2.5, 3.5, np.nan, np.nan, 6.5, 7.5]
    )


def test_marks_for_missing_values_become_gaps(saved):
    source = saved("1 2 3\n4 -999 6\n7 NaN 9\n1 1e32 2\n")
    found = traces(source, channels=["skip", "ex", "hy"], nulls=[-999])
    np.testing.assert_array_equal(found["ex"].samples, [2, np.nan, np.nan, np.nan])


@pytest.mark.parametrize(
    ("text", "layout", "words"),
    [
        ("1 2\n3 4\n", {}, "Give --channels"),
        ("1 2\n3 4\n", {"channels": ["ex"]}, "2 columns, but 1 channels"),
        ("ex,hx\n1,2\n3,4\n", {"channels": ["hx", "ex"]}, "takes this column for hx"),
        ("ex,hx\n1,2\n3,4x\n5,6\n", {}, "line 3, hx '4x'"),
        ("t (s),hx\n1,2\n2,4\n2,6\n", {}, "line 4: The time does not advance"),
        ("t,hx\n1,2\n2,4\n3,6\n", {"rate_hz": 2}, "--rate says 2"),
        ("t,hx\n1,2\n2,4\n3,6\n9e12,1\n", {"rate_hz": 1}, "jump further"),
        ("t,hx\n45443.1,2\n45443.2,4\n", {}, "could be days"),
    ],
)
def test_doubtful_columns_are_refused(saved, text, layout, words):
    with pytest.raises(FormatError, match=words):
        traces(saved(text), **layout)
