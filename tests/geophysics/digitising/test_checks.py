import numpy as np
import pytest

from geophysics.digitising.faults import crossings, out_of_sequence
from geophysics.digitising.georeference import fit_georeference
from geophysics.errors import GeophysicsError
from tests.scanned_maps import ScannedMap

CORNERS = np.array([0, 1000, 1000 + 800j, 800j])


def rings(count):
    turn = np.exp(2j * np.pi * np.arange(61) / 60).round(9)
    return [20 * (count - each) * turn for each in range(count)]


def test_an_affine_fit_spreads_one_corners_error_over_all_four():
    places = 6e5 + 4.4e6j + 10 * CORNERS.conj() + np.array([0, 0, 40, 0])
    fitted = fit_georeference(CORNERS, places, "affine").to_plane(CORNERS)
    assert fitted - places == pytest.approx([-10, 10, -10, 10], abs=1e-6)


def test_a_projective_fit_keeps_the_crossing_of_the_diagonals():
    tapered = np.array([200, 800, 1000 + 800j, 800j])  # its diagonals cross at 500 + 300i
    fit = fit_georeference(tapered, 6e5 + 10 * CORNERS.conj(), "projective")
    assert fit.to_plane(np.array([500 + 300j])) == pytest.approx(605_000 - 4000j, abs=1e-3)
    assert fit.to_pixels(np.array([605_000 - 4000j])) == pytest.approx(500 + 300j, abs=1e-4)


@pytest.mark.parametrize(
    ("pixels", "kind", "message"),
    [
        (CORNERS[:3], "projective", "at least 4"),
        (np.array([0, 500 + 500j, 900 + 901j]), "affine", "in a line"),
        (np.array([0, 500, 1000, 800j]), "projective", "in a line"),
    ],
)
def test_points_that_fix_no_fit_are_refused(pixels, kind, message):
    with pytest.raises(GeophysicsError, match=message):
        fit_georeference(pixels, 10 * pixels.conj(), kind)


def test_crossings_are_found_but_not_the_joint_of_two_parts():
    lines = [[0, 100], [50 - 9j, 50 + 9j], [99.5, 200], [300, 320 + 20j, 320, 300 + 20j]]
    assert crossings([np.array(each, complex) for each in lines]) == [(0, 1, 50), (3, 3, 310 + 10j)]


@pytest.mark.parametrize(
    ("values", "culprits"),
    [
        ([1, 2, 3, 4, 5, 6], []),
        ([1, 2, 3, 3, 2, 1], []),  # a crater
        ([1, 2, np.nan, 4, 5, 6], []),
        ([1, 2, -3, 4, 5, 6], [{2}]),
        ([1, 2, 3, 5, 6, 7], [{2, 3}]),  # one is missing
        ([1, 2, 3, 2, 1, 0], [{2}]),  # lower on both sides
        ([1, 2, 3, 3, 4, 5], [{2, 3}]),  # counted twice
    ],
)
def test_values_out_of_sequence(values, culprits):
    found, interval = out_of_sequence(rings(6), np.array(values, float))
    assert interval == 1
    assert len(found) == len(culprits)
    assert all(each.contour in among for each, among in zip(found, culprits, strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_a_true_map_has_no_fault_and_one_wrong_value_is_named(seed):
    values, lines = zip(*ScannedMap(seed).contours, strict=True)
    values, lines = np.array(values), [each[:: 1 + len(each) // 100] for each in lines]
    assert out_of_sequence(lines, values) == ([], 1)
    values[wrong := int(np.argmax([len(each) for each in lines]))] += 1
    assert [each.contour for each in out_of_sequence(lines, values)[0]] == [wrong]
