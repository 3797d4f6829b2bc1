from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from formats.errors import FormatError
from formats.profiles import res2dinv
from formats.profiles.res2dinv import Polarisation, Region, Survey, Topography, Water
from formats.source import Source
from tests.formats.profile_files import EVERY_SECTION, GENERAL, MODEL, OUTLINE, WENNER
from tests.formats.sounding_files import dos, saved
from tests.shared_data import real_file

LAGUNA = Survey(
    "Laguna 1",
    2.0,
    3,
    1,
    columns={
        "X": np.array([3.0, 5, 4]),
        "A": np.full(3, 2.0),
        "N": np.array([1.0, 1, 2]),
        "RHO": np.array([107.57, 97.91, 1264.9268]),
        "IP": np.array([8.13, -0.5, 3]),
    },
    polarisation=Polarisation("Chargeability", "msec", [0.12, 1]),
    topography=Topography(np.array([-10.0, 0, 20]), np.array([360.0, 361, 365]), True, 2),
    regions=[Region("R", [1, 0.5, 4, 2], 30, 2.5), Region("T", [5, 0, 5, 3, 8, 3], 900, 10)],
    water=Water(25, -100, 100, 1.5, 1),
)


def read(folder, content):
    source = saved(folder, "line.dat", content)
    assert res2dinv.recognises(source)
    return res2dinv.read(source)


def rows(survey):
    return np.column_stack(list(survey.columns.values()))


def in_cells(text, separator):
    return "\n".join(separator.join(line.split()) for line in text.splitlines())


def test_writes_every_section_in_the_documented_columns():
    assert res2dinv.write(LAGUNA) == dos(EVERY_SECTION)


def test_the_simplest_file_ends_in_four_zeros(tmp_path):
    assert res2dinv.write(read(tmp_path, WENNER)) == dos(WENNER)


@pytest.mark.parametrize(
    "text",
    [
        EVERY_SECTION,
        in_cells(EVERY_SECTION, ","),
        in_cells(EVERY_SECTION, ";").replace(".", ",").replace("\n", ";;\n\n"),
        EVERY_SECTION.replace(".", ","),
        EVERY_SECTION.replace("         0.50         4.00         2.00 ", ",0.5\n4,2\n"),
        EVERY_SECTION.replace("3.0000\n2\n", "3.0000\nTopography in separate list\n2\n"),
        EVERY_SECTION.replace("\n 3\n", "\n 3   ! array type\n"),
    ],
    ids=["columns", "commas", "spreadsheet", "decimal commas", "own lines", "heading", "remark"],
)
def test_reads_every_section(tmp_path, text):
    survey = read(tmp_path, text)
    assert rows(survey).tolist() == rows(LAGUNA).tolist()
    assert (survey.regions, survey.water) == (LAGUNA.regions, LAGUNA.water)
    assert survey.polarisation == LAGUNA.polarisation
    assert (survey.topography.z_m[-1], survey.topography.first_electrode) == (365, 2)
    assert survey.warnings == survey.bad_rows == []


@pytest.mark.parametrize("title", ["", "12", "Campaign 3\nLine 12"])
def test_a_title_may_be_empty_a_number_or_under_another(tmp_path, title):
    survey = read(tmp_path, WENNER.replace("Rambla 2", title))
    assert (survey.title, survey.spacing_m, survey.array) == (title.split("\n")[-1], 5, 1)


@pytest.mark.parametrize("code", ["11", "9"])
def test_a_general_array_has_two_to_four_electrodes(tmp_path, code):
    columns = read(tmp_path, GENERAL.replace("\n11\n", f"\n{code}\n")).columns
    assert_allclose(columns["C2_X"], [30, np.nan, np.nan])
    assert_allclose(columns["P1_Z"], [51, 51, 53])
    assert list(columns)[-2:] == ["RESISTANCE", "RESISTANCE_ERROR"]


def test_code_9_may_have_the_rows_that_sigeof_documents(tmp_path):
    survey = read(tmp_path, EVERY_SECTION.replace("\n 3\n", "\n 9\n"))
    assert list(survey.columns) == ["X", "A", "N", "RHO", "IP"]


def test_a_bad_row_is_listed_and_the_rest_is_read(tmp_path):
    survey = read(tmp_path, WENNER.replace("98.2500", "9B.25"))
    assert [(each.line, each.field, each.value) for each in survey.bad_rows] == [
        (8, "RHO", "9B.25")
    ]
    assert survey.columns["RHO"].tolist() == [101.5, 140]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (WENNER.replace("\n 1\n", "\n12\n"), "line 3, array type '12': This is a cross-borehole"),
        (WENNER.replace("\n 1\n", "\n14\n"), "from 1 to 9, or 11"),
        (WENNER.replace("    3\n", "9999999\n"), "announces 9999999 readings, and 3 follow"),
        (WENNER.replace("    3\n", "2\n"), "announces 2 readings, and 3 follow"),
        (WENNER.replace("\n 1\n", "\n 3\n"), "should have 4: X, A, N, RHO"),
        (EVERY_SECTION.replace("\n 3\n", "\n 1\n"), "more columns than array type 1"),
        (EVERY_SECTION.replace("2\n    3\n", "2\n    4\n"), "line 18, topography"),
        (EVERY_SECTION.replace("T\n", "Q\n"), "not the shape of a region"),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, text, expected):
    with pytest.raises(FormatError) as refusal:
        read(tmp_path, text)
    assert expected in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        MODEL,
        OUTLINE,
        "x y z\n" + "1 2 3\n" * 9,
        "depth\n" + "1\n2\n3\n" * 9,
        "/ CG-6 Survey\n1 2 3\n",
    ],
)
def test_other_files_are_not_recognised(tmp_path, text):
    assert not res2dinv.recognises(saved(tmp_path, "other.dat", text))


@pytest.mark.parametrize(
    "change",
    [
        {"columns": LAGUNA.columns | {"RHO_ERROR": np.ones(3)}},
        {"columns": LAGUNA.columns | {"RHO": np.full(3, 0.00123)}},
        {"map_points": np.ones((2, 3))},
        {"regions": LAGUNA.regions * 6},
    ],
)
def test_nothing_is_written_that_would_lose_content(change):
    with pytest.raises(FormatError, match="SIGEOF's"):
        res2dinv.write(replace(LAGUNA, **change))


@settings(max_examples=40)
@given(
    array=st.integers(1, 9),
    table=arrays(float, st.tuples(st.integers(1, 8), st.just(5)), elements=st.floats(0.1, 9e6)),
    with_ip=st.booleans(),
    with_sections=st.booleans(),
)
def test_what_is_written_is_read_back(tmp_path_factory, array, table, with_ip, with_sections):
    names = ["X", "A", *["N"] * (array in (3, 6, 7, 9)), "RHO", *["IP"] * with_ip]
    written = replace(
        LAGUNA if with_sections else Survey("", 1, 1, 0),
        array=array,
        columns=dict(zip(names, table.T, strict=False)),
        polarisation=LAGUNA.polarisation if with_ip else None,
    )
    found = read(tmp_path_factory.getbasetemp(), res2dinv.write(written))
    assert (list(found.columns), found.water) == (names, written.water)
    assert_allclose(rows(found), rows(written), atol=5.1e-5, rtol=0)


@pytest.mark.parametrize(
    ("name", "count", "first", "last", "points"),
    [
        ("geologic.dat", 610, [0, 8, 124.67], [8, 160, 259.39], 13),
        ("gallery.dat", 116, [3, 2, 1, 107.57], [30, 2, 8, 284.10], 0),
        ("archaeology.dat", 259, [0, 1, 1, 969.84, 8.13], [33, 1, 7, 554.09, 0.45], 0),
        ("ground_fall.dat", 1113, [0.5, 7, 4, 14.092275], [54.5, 1, 2, 45.937739], 0),
        ("res2dinv-dd.dat", 591, [0, 9, 6, 1264.926766], [171, 3, 1, 1204.414423], 61),
        ("res2dinv-ga.dat", 540, [20, 13.08, 7366.8], [1795.75], 0),
        ("res2dinv-ipgeneral.dat", 228, [13.301, 12.5858], [3.624, 102.3616], 0),
        ("res2dinv_PoleDipole.DAT", 162, [0, 63, 1, 0.8277], [0, 7, -1, 102.4], 0),
    ],
)
def test_real_files(name, count, first, last, points):
    survey = res2dinv.read(Source.of(real_file(f"ert/{name}")))
    table = rows(survey)
    assert (len(table), survey.warnings) == (count, [])
    assert (table[0, -len(first) :].tolist(), table[-1, -len(last) :].tolist()) == (first, last)
    assert (len(survey.topography.x_m) if survey.topography else 0) == points


def test_remarks_on_rows_and_map_points_with_the_northing_first(tmp_path):
    survey = read(
        tmp_path,
        "t\n1\n1\n2\n1\n0\n1.5 1 10 | first reading\n2.5 1 11\n0\nGlobal Coordinates present\n"
        "Number of coordinate points\n2\nLocal Latitude Longitude\n0 40.1 -3.5\n4 40.1 -3.4\n0\n",
    )
    assert survey.columns["RHO"].tolist() == [10, 11]
    assert survey.map_points[0].tolist() == [0, -3.5, 40.1]


POLES = "T\n2\n11\n6\nType of measurement\n1\n1\n1\n0\n4 0 0 9999999 0 2 0 4 0 1.5\n0\n0\n"


def test_a_row_of_nines_is_an_electrode_at_infinity(tmp_path):
    survey = read(tmp_path, POLES)
    assert_allclose(rows(survey), [[0, 0, np.nan, np.nan, 2, 0, 4, 0, 1.5]])
    assert "C2 at X = 9999999" in survey.warnings[0]


def test_the_type_of_measurement_in_another_language(tmp_path):
    text = POLES.replace("Type of measurement", "Dato (0=resistividad, 1=resistencia)")
    assert "RESISTANCE" in read(tmp_path, text).columns


def test_the_unit_of_ip_may_be_blank(tmp_path):
    text = POLES.replace("0\n4 0", "1\nMetal Factor\n\n0.3,3\n4 0").replace("1.5", "1.5 7")
    assert read(tmp_path, text).polarisation == Polarisation("Metal Factor", "", [0.3, 3])


def test_points_of_topography_may_be_numbered(tmp_path):
    text = POLES.replace("1.5\n", "1.5\n2\n3\n1,0,50\n2,2,51\n3,4,53\n1\n")
    topography = read(tmp_path, text).topography
    assert (topography.x_m.tolist(), topography.z_m.tolist()) == ([0, 2, 4], [50, 51, 53])


def test_a_time_lapse_file_is_refused_by_name(tmp_path):
    with pytest.raises(FormatError, match="time-lapse"):
        read(tmp_path, POLES.replace("4 0 0", "Time sequence data\n2\n4 0 0"))
