import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.errors import FormatError
from formats.profiles import bln
from formats.source import Source
from tests.formats.profile_files import OUTLINE
from tests.formats.sounding_files import dos, saved
from tests.shared_data import real_file


@pytest.mark.parametrize("direction", [1, -1])
def test_writes_clockwise_in_the_documented_columns(direction):
    x, z = np.array([[0, 8, 4, 0], [361, 362.6, 355, 361]])[:, ::direction]
    assert bln.write([bln.Outline(x, z)]) == dos(OUTLINE)


def test_a_wrong_count_is_refused(tmp_path):
    with pytest.raises(FormatError, match="line 5"):
        bln.read(saved(tmp_path, "p.bln", OUTLINE.replace("    4  1", "3,1")))


def test_a_table_of_two_columns_is_no_outline(tmp_path):
    assert bln.recognises(saved(tmp_path, "p.txt", OUTLINE))
    assert not bln.recognises(saved(tmp_path, "p.dat", "10 1\n20 5\n30 7\n"))


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.integers(-9999, 9999), st.integers(-999, 999)), min_size=3, max_size=9)
)
def test_what_is_written_is_read_back(tmp_path_factory, points):
    content = bln.write([bln.Outline(*np.array(points).T / 8, flag) for flag in (0, 1)])
    first, second = bln.read(saved(tmp_path_factory.getbasetemp(), "p.bln", content))
    found = list(zip(second.x * 8, second.z * 8, strict=True))
    assert (first.flag, second.flag) == (0, 1)
    assert found in (points, points[::-1])
    assert not (shapely.Polygon(found).is_valid and shapely.LinearRing(found).is_ccw)


def test_real_files():
    rings = bln.read(Source.of(real_file("ert/ring.bln")))
    assert [(len(each.x), each.flag) for each in rings] == [(26, 1), (15, 0)]
    assert (rings[0].x[0], rings[1].z[-1]) == (-7.45263499113, -0.915236929215)
    (outline,) = bln.read(Source.of(real_file("ert/FerreiraGomes.bln")))
    assert (len(outline.x), outline.flag, outline.z[0]) == (324, None, 0.75881746)
