import math

import pytest

from formats.units import conversion_factor


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("µm/s²", "mGal", 0.1),
        ("um/s^2", "mGal", 0.1),
        ("micrometres_per_second_squared", "mGal", 0.1),
        ("Micrometers per second squared", "mGal", 0.1),
        ("g.u.", "mGal", 0.1),
        ("m/s2", "mGal", 1e5),
        ("µGal", "mGal", 0.001),
        ("kg/m3", "g/cm³", 0.001),
        ("kilograms per cubic metre", "g/cm³", 0.001),
        ("grams per cubic centimeter", "g/cm³", 1),
        ("METRES", "m", 1),
        ("kilómetros", "m", 1000),
        ("feet", "m", 0.3048),
        ("km_s", "m/s", 1000),
        ("metros por segundo", "m/s", 1),
        ("counts per second", "cps", 1),
        ("per cent", "%", 1),
        ("fraction", "%", 100),
        ("gammas", "nT", 1),
        ("SI", "10⁻⁶ cgs", 1e6 / (4 * math.pi)),
    ],
)
def test_converts(source, target, factor):
    assert conversion_factor(source, target) == pytest.approx(factor)


@pytest.mark.parametrize(("source", "target"), [("ppm", "cps"), ("nGy/h", "cps"), ("furlong", "m")])
def test_does_not_convert_between_quantities(source, target):
    assert conversion_factor(source, target) is None
