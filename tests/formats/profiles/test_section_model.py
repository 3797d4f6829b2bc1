import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from formats.errors import FormatError
from formats.profiles import section_model
from formats.profiles.section_model import Model
from tests.formats.profile_files import MODEL, WENNER
from tests.formats.sounding_files import dos, saved

POINTS = np.array([[2, 360.5, 2], [6, 361.25, 2.301], [2, 357, 1], [6, 358, 3]])


def read(folder, text):
    return section_model.read(saved(folder, "p_R.dat", text))


def test_writes_the_documented_columns():
    assert section_model.write(Model(*POINTS.T, "Elevation", "Log Resistivity")) == dos(MODEL)


@pytest.mark.parametrize(
    ("heading", "parameter", "is_logarithm"),
    [
        ('"X-location      " "Z-location      " "Log Resistivity    "', "R", True),
        ('"X-location"    " "Elevation        " "Resistivity        "', "R", False),
        ("Distancia (m);Cota (m);Cargabilidad (mV/V)", "C", False),
    ],
)
def test_reads_the_documented_headings_and_others(tmp_path, heading, parameter, is_logarithm):
    model = read(tmp_path, heading + MODEL[MODEL.index("\n") :])
    assert (model.parameter, model.is_logarithm) == (parameter, is_logarithm)
    assert np.column_stack([model.x_m, model.z_m, model.values]).tolist() == POINTS.tolist()


def test_blanked_nodes_are_left_out_and_bad_rows_listed(tmp_path):
    model = read(tmp_path, MODEL + "1 2 1.70141E+38\n1 x 3\n")
    assert (len(model.values), [each.line for each in model.bad_rows]) == (4, [7])


@pytest.mark.parametrize("text", [WENNER, "X Y Resistivity\n1 2 3\n", "X Z Density\n1 2 3\n"])
def test_other_files_are_not_recognised(tmp_path, text):
    assert not section_model.recognises(saved(tmp_path, "p.dat", text))


def test_small_values_are_not_rounded_away():
    with pytest.raises(FormatError, match="too few decimals"):
        section_model.write(Model(*(POINTS / 1000).T, "Elevation", "Chargeability"))


@settings(max_examples=25)
@given(arrays(float, (5, 3), elements=st.floats(-9e5, 9e5)))
def test_what_is_written_is_read_back(tmp_path_factory, points):
    content = section_model.write(Model(*points.T, "Z-location", "Log Resistivity"))
    model = read(tmp_path_factory.getbasetemp(), content)
    assert_allclose([model.x_m, model.z_m, model.values], points.T, atol=5.1e-4, rtol=0)
