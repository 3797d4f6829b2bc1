from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.errors import FormatError
from formats.soundings import temix
from formats.soundings.temix import Sounding, Sweep
from formats.source import ReadOptions
from tests.formats.sounding_files import TEMIX, dos, saved

SOUNDING = Sounding(
    name="SDT-7",
    array="CLHZ",
    location_m=(684100.25, 4178200, 41.5),
    needs_gain_correction=True,
    client="Confederacion del Segura",
    date="03-10-2004",
    locality="Los Alcazares",
    number="7",
    province="Murcia",
    project="Mar Menor",
    loop_m=(100, 50),
    receiver_m=(10, -20),
    sweeps=[
        Sweep(2, 237.5, 5.5, 31.4, 1.5, 3, 47, readings=[(5, 0.022, 3e5), (6, 0.028, 8e5)]),
        Sweep(12, 25, 62, 100, 0, 5, 57, readings=[(1, 0.088, 90600), (20, 7, -0.125)]),
    ],
)


def read(folder, text):
    return temix.read(saved(folder, "a.tem", text), ReadOptions())


def test_writes_the_documented_columns():
    assert temix.write(SOUNDING) == dos(TEMIX)


@pytest.mark.parametrize(
    "text",
    [
        TEMIX,
        TEMIX.replace(" TEMXG", "TEMXG "),
        "\n".join(line.strip() for line in TEMIX.splitlines()),
        TEMIX.replace("\n", "\n\n"),
        TEMIX.replace(".", ","),
        TEMIX.replace("Segura            ", "Segura"),
        "\n".join(" ".join(line.split()) for line in TEMIX.splitlines()),
        TEMIX.replace("\n     \n", "\n"),
        TEMIX.replace("Segura                03", "Segura          DATE: 03"),
    ],
)
def test_reads_every_field(tmp_path, text):
    assert read(tmp_path, text) == ([SOUNDING], [])


def test_blank_texts_keep_the_lines_in_place(tmp_path):
    lines = TEMIX.splitlines()
    lines[1:3] = ["", ""]
    lines[3] = lines[3].replace("Murcia", "      ")
    blank = dict.fromkeys(("client", "date", "locality", "number", "province"), "")
    assert read(tmp_path, "\n".join(lines)) == ([replace(SOUNDING, **blank)], [])


def test_joined_files_give_a_sounding_each(tmp_path):
    soundings, _problems = read(tmp_path, TEMIX + TEMIX.replace("SDT-7", "SDT-8"))
    assert [(each.name, each.line) for each in soundings] == [("SDT-7", 1), ("SDT-8", 15)]


def test_a_bad_reading_costs_only_its_row(tmp_path):
    (sounding,), (problem,) = read(tmp_path, TEMIX.replace("0.8000E+06", "**********"))
    assert (problem.line, len(sounding.sweeps[0].readings)) == (10, 1)


@pytest.mark.parametrize("lost", [2, 5, 7])
def test_a_voltage_that_lost_its_exponent_is_not_read(tmp_path, lost):
    (sounding,), (problem,) = read(tmp_path, TEMIX[:-lost])
    assert (problem.line, len(sounding.sweeps[1].readings)) == (14, 1)


def test_a_missing_header_line_is_refused(tmp_path):
    lines = TEMIX.splitlines()
    soundings, (problem,) = read(tmp_path, "\n".join(lines[:2] + lines[3:]))
    assert not soundings
    assert "seven lines" in problem.message


def test_a_fourth_sweep_cannot_be_written():
    with pytest.raises(FormatError, match="three sweeps"):
        temix.write(replace(SOUNDING, sweeps=SOUNDING.sweeps * 2))


def thousandths(low, high):
    return st.integers(low * 1000, high * 1000).map(lambda each: each / 1000)


five_digits = st.builds("{}e{}".format, st.integers(1, 99_999), st.integers(-12, 6)).map(float)
readings = st.tuples(st.integers(1, 99), five_digits, five_digits | five_digits.map(lambda v: -v))
sweeps = st.builds(
    Sweep,
    *[st.integers(0, 999_999)] * 5,
    *[st.integers(0, 99_999)] * 2,
    readings=st.lists(readings, min_size=1, max_size=4),
)


@settings(max_examples=60)
@given(
    st.lists(sweeps, min_size=1, max_size=3),
    st.tuples(
        thousandths(-1_200_000, 1_200_000), thousandths(0, 9_999_999), thousandths(-400, 4000)
    ),
    st.text("AZ19 -", max_size=8).map(lambda text: " ".join(text.split())),
)
def test_a_sounding_is_read_back_even_where_its_fields_touch(tmp_path_factory, sweeps, place, name):
    sounding = replace(SOUNDING, sweeps=sweeps, location_m=place, name=name, client=name)
    assert read(tmp_path_factory.getbasetemp(), temix.write(sounding)) == ([sounding], [])
