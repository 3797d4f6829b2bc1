import numpy as np
import pytest

from geophysics.errors import GeophysicsError
from geophysics.gravity.network import Occupations, adjust, network_closures

TRUE = {"A": 0.0, "B": 12.5, "C": -3.25, "D": 40.0}


def survey(*loops, drift=(0.0, 0.03), errors=0.0):
    """One station an hour. Each loop has its own zero."""
    rows = [(name, hour, k) for k, names in enumerate(loops) for hour, name in enumerate(names)]
    station, hours, loop = map(np.array, zip(*rows, strict=True))
    reading = [TRUE[each] for each in station] + np.polyval(drift[::-1], hours) + 1000 * loop
    return Occupations(station, reading + errors, 24.0 * loop + hours, loop, loop)


def test_curved_drift_and_separate_zeros_are_removed():
    visits = survey("ABCABA", "CDCDC", drift=(0, 0.03, -0.004))
    found = adjust(visits, {"A": 980_000}, degree=2)
    assert found.gravity_mgal == pytest.approx({k: 980_000 + v for k, v in TRUE.items()}, abs=1e-6)
    assert found.drift_mgal[5] == pytest.approx(0.05)


def test_a_triangle_shares_its_misclosure_equally():
    visits = survey("AB", "BC", "CA", drift=(0,), errors=np.array([0, 0, 0, 0, 0, 0.09]))
    (closure,) = network_closures(visits, {"A": 0}, degree=0)
    assert abs(closure.misclosure_mgal) == pytest.approx(0.09)
    found = adjust(visits, {"A": 0}, degree=0)
    assert found.gravity_mgal == pytest.approx({"A": 0, "B": 12.47, "C": -3.31})
    assert found.error_mgal["B"] == pytest.approx(0.09 * 2**0.5 / 3)


def test_a_line_between_two_bases_reports_its_closure():
    (closure,) = network_closures(survey("ABCDA"), {"A": 0, "D": 40.02})
    assert (closure.station, closure.misclosure_mgal) == ("D", pytest.approx(-0.02))


def test_no_drift_is_invented_without_a_repeat():
    found = adjust(survey("ABC"), {"A": 0})
    assert found.drift_degree == {0: 0}
    assert found.gravity_mgal["C"] == pytest.approx(-3.25 + 0.06)


def test_stations_that_nothing_ties_are_named():
    with pytest.raises(GeophysicsError, match="base: C, D"):
        adjust(survey("ABA", "CDC"), {"A": 0})
