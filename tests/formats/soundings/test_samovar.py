import re

import pytest

from formats.errors import FormatError
from formats.soundings import samovar
from formats.source import ReadOptions
from tests.formats.sounding_files import INP, NOV, saved

TABLE = INP[INP.index(" 1   110.5") :]


def pulses(folder, text):
    return samovar.read_pulses(saved(folder, "a.inp", text), ReadOptions())


def inversion(folder, text):
    return samovar.read_inversion(saved(folder, "a.nov", text), ReadOptions())


def columns(table):
    return {each.name: each.values.tolist() for each in table}


@pytest.mark.parametrize(
    "text",
    [
        INP,
        TABLE,
        "N q e t2 noise Udc freq phase\n" + TABLE + "end of data\n",
        INP.replace(".", ","),
        re.sub(r"(?<=\d) +", ",", TABLE),
    ],
)
def test_the_pulse_table_is_found_under_any_header(tmp_path, text):
    content = pulses(tmp_path, text)
    found = columns(content.tables["pulses"])
    assert list(found) == ["N", "Q", "E", "T2", "NOISE", "UDC", "FREQ", "PHASE"]
    assert (found["Q"], found["PHASE"]) == ([110.5, 0, 950, 5200], [355, 0, 12.5, 31])
    assert (content.problems, content.warnings) == ([], [])


def test_the_second_line_gives_the_loop(tmp_path):
    header = pulses(tmp_path, INP).header
    assert (header["loop_type"], header["loop_size_m"]) == (2, 75)


def test_a_row_that_lost_a_value_is_not_shifted(tmp_path):
    content = pulses(tmp_path, INP.replace("161.5", "").replace("88.0", "8B.0"))
    assert [(each.line, each.field) for each in content.problems] == [(8, ""), (9, "E")]
    assert columns(content.tables["pulses"])["N"] == [1, 2]


def test_an_inversion_has_settings_layers_and_a_fit(tmp_path):
    content = inversion(tmp_path, NOV)
    layers, fit = columns(content.tables["layers"]), columns(content.tables["fit"])
    assert (content.header["B3"], content.header["inclination_deg"]) == (40, 55)
    assert (layers["WATER"], layers["T2"], layers["K"]) == ([1.5, 8.2], [90, 220], [1.2e-6, 6e-5])
    assert (fit["PHASE"], fit["FID2_MOD"]) == ([-5, 12.5, -131], [31, 118, 61])
    assert (content.problems, content.warnings) == ([], [])


def test_a_sounding_without_t1_has_narrower_layers(tmp_path):
    content = inversion(tmp_path, re.sub(r" \d\.\dE-0\d", "", NOV))
    assert list(columns(content.tables["layers"]))[-1] == "T1"


def test_counts_that_disagree_with_the_header_are_told(tmp_path):
    assert "other counts" in inversion(tmp_path, NOV.replace("\n2 3 ", "\n2 16 ")).warnings[0]


@pytest.mark.parametrize("read", [pulses, inversion])
def test_a_file_without_its_table_is_refused(tmp_path, read):
    with pytest.raises(FormatError, match="No table"):
        read(tmp_path, "*NODE\n1, 0.0, 0.0\n2, 1.0, 0.0\n")
