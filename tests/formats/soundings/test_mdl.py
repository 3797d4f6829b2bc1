import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.errors import FormatError
from formats.soundings import mdl
from formats.source import ReadOptions
from tests.formats.sounding_files import MDL, dos, saved

MODEL = mdl.Model("SEV-12", (492100.5, 4336200.25, math.nan), (100, 9.5, 1200), (10, 35.25))


def read(folder, text):
    return mdl.read(saved(folder, "a.mdl", text), ReadOptions())


def test_writes_the_documented_columns():
    assert mdl.write(MODEL) == dos(MDL)


@pytest.mark.parametrize(
    "text", [MDL, MDL.replace("  ", " "), MDL.replace(".", ","), MDL[:-1] + " 0.00000E+00\n\n"]
)
def test_reads_layers_and_takes_y_before_x(tmp_path, text):
    model = read(tmp_path, text)
    assert model.location_m == pytest.approx(MODEL.location_m, nan_ok=True)
    assert (model.resistivities_ohm_m, model.thicknesses_m) == ((100, 9.5, 1200), (10, 35.25))
    assert (model.data_name, model.warnings) == ("SEV-12", [])


def test_all_faults_are_reported_together(tmp_path):
    text = MDL.replace("0.10000E+03", "0.20000E+06").replace(" 0.35250E+02", "")
    with pytest.raises(FormatError) as refusal:
        read(tmp_path, text.replace("492100.50", "49210O.50"))
    found = [(each.line, each.field) for each in refusal.value.problems]
    assert found == [(1, "CORX"), (3, "RESISTIVIDAD"), (4, "ESPESOR")]


def test_a_missing_layer_is_noticed(tmp_path):
    lines = MDL.splitlines(keepends=True)
    with pytest.raises(FormatError, match="Layer 2 was expected"):
        read(tmp_path, "".join(lines[:3] + lines[4:]))
    assert "cut short" in read(tmp_path, "".join(lines[:4])).warnings[0]


def test_eleven_layers_are_too_many():
    with pytest.raises(FormatError, match="1 to 10 layers"):
        mdl.write(mdl.Model("A", (1, 2, 3), [10] * 11, [1] * 10))


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.floats(1e-3, 1e5), st.floats(0.01, 9000)), min_size=1, max_size=10),
    st.tuples(st.floats(-1.2e6, 1.2e6), st.floats(0, 1e7), st.floats(-400, 4000)),
)
def test_a_model_is_read_back(tmp_path_factory, layers, location):
    resistivities, thicknesses = zip(*layers, strict=True)
    content = mdl.write(mdl.Model("A_1", location, resistivities, thicknesses[:-1]))
    model = read(tmp_path_factory.getbasetemp(), content)
    assert model.location_m == pytest.approx(location, abs=0.0051)
    assert model.resistivities_ohm_m == pytest.approx(resistivities, rel=5.1e-6)
    assert model.thicknesses_m == pytest.approx(thicknesses[:-1], rel=5.1e-6)
