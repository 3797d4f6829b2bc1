"""The tide of the Moon and the Sun, after Longman (1959)."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from geophysics.arrays import Floats
from geophysics.constants import MGAL_PER_M_S2

GRAVIMETRIC_FACTOR = 1.16  # of an elastic Earth, as Scintrex meters use
EPOCH = np.datetime64("1899-12-31T12:00:00")
DAYS_PER_CENTURY = 36_525

MOON_GM_M3_S2 = 4.9028e12
SUN_GM_M3_S2 = 1.32712e20
MOON_DISTANCE_M = 3.84402e8
SUN_DISTANCE_M = 1.495979e11
EQUATORIAL_RADIUS_M = 6.37827e6
MOON_ECCENTRICITY = 0.0549
MEAN_MOTION_RATIO = 0.074804  # of the Sun to the Moon
MOON_INCLINATION = np.radians(5.145)  # to the ecliptic
OBLIQUITY = np.radians(23.452)

# Mean longitudes, in degrees, as polynomials in Julian centuries.
MOON = (270.436589, 481267.890569, 0.00198)
LUNAR_PERIGEE = (334.329561, 4069.034031, -0.010319)
LUNAR_NODE = (259.183281, -1934.142011, 0.002078)
SUN = (279.696678, 36000.768925, 0.0003025)
SOLAR_PERIGEE = (281.220833, 1.719175, 0.000453)
EARTH_ECCENTRICITY = (0.01675104, -0.0000418, -0.000000126)


def tide_correction(
    time_utc: ArrayLike, longitude_deg: ArrayLike, latitude_deg: ArrayLike, height_m: ArrayLike = 0
) -> Floats:
    """What to add to a reading, in mGal: the tide's upward pull. Longitude is positive east."""
    days = (np.asarray(time_utc, dtype="datetime64[ms]") - EPOCH) / np.timedelta64(1, "D")
    centuries = days / DAYS_PER_CENTURY
    latitude = np.radians(np.asarray(latitude_deg, dtype=np.float64))
    radius = EQUATORIAL_RADIUS_M / np.sqrt(1 + 0.006738 * np.sin(latitude) ** 2)
    radius = radius + np.asarray(height_m, dtype=np.float64)
    # The mean Sun's hour angle plus its longitude is the meridian's right ascension.
    meridian = np.radians(360 * (days % 1) + np.asarray(longitude_deg)) + _angle(SUN, centuries)

    cosine, distance = _moon(centuries, latitude, meridian)
    ratio = radius / distance
    terms = 3 * cosine**2 - 1 + 1.5 * ratio * (5 * cosine**3 - 3 * cosine)
    moon = MOON_GM_M3_S2 * ratio / distance**2 * terms
    cosine, distance = _sun(centuries, latitude, meridian)
    sun = SUN_GM_M3_S2 * radius / distance**3 * (3 * cosine**2 - 1)
    return np.asarray(GRAVIMETRIC_FACTOR * MGAL_PER_M_S2 * (moon + sun))


def _moon(centuries: Floats, latitude: Floats, meridian: Floats) -> tuple[Floats, Floats]:
    """The cosine of its zenith angle, and its distance."""
    mean, node = _angle(MOON, centuries), _angle(LUNAR_NODE, centuries)
    anomaly = mean - _angle(LUNAR_PERIGEE, centuries)
    variation = 2 * (mean - _angle(SUN, centuries))
    evection = variation - anomaly
    e, m = MOON_ECCENTRICITY, MEAN_MOTION_RATIO

    # The orbit's inclination to the equator, and where it crosses it.
    tilt = np.arccos(
        np.cos(OBLIQUITY) * np.cos(MOON_INCLINATION)
        - np.sin(OBLIQUITY) * np.sin(MOON_INCLINATION) * np.cos(node)
    )
    crossing = np.arcsin(np.sin(MOON_INCLINATION) * np.sin(node) / np.sin(tilt))
    crossing_to_node = np.arctan2(
        np.sin(OBLIQUITY) * np.sin(node) / np.sin(tilt),
        np.cos(node) * np.cos(crossing) + np.sin(node) * np.sin(crossing) * np.cos(OBLIQUITY),
    )
    longitude = mean - node + crossing_to_node
    longitude += 2 * e * np.sin(anomaly) + 5 / 4 * e**2 * np.sin(2 * anomaly)
    longitude += 15 / 4 * m * e * np.sin(evection) + 11 / 8 * m**2 * np.sin(variation)
    nearness = e * np.cos(anomaly) + e**2 * np.cos(2 * anomaly)
    nearness += 15 / 8 * m * e * np.cos(evection) + m**2 * np.cos(variation)
    distance = MOON_DISTANCE_M / (1 + nearness / (1 - e**2))
    return _zenith_cosine(latitude, tilt, longitude, meridian - crossing), distance


def _sun(centuries: Floats, latitude: Floats, meridian: Floats) -> tuple[Floats, Floats]:
    mean, e = _angle(SUN, centuries), polyval(centuries, EARTH_ECCENTRICITY)
    anomaly = mean - _angle(SOLAR_PERIGEE, centuries)
    distance = SUN_DISTANCE_M / (1 + e * np.cos(anomaly) / (1 - e**2))
    return _zenith_cosine(latitude, OBLIQUITY, mean + 2 * e * np.sin(anomaly), meridian), distance


def _zenith_cosine(latitude: Floats, tilt: Floats, longitude: Floats, meridian: Floats) -> Floats:
    """The longitude and the meridian both count from where the orbit crosses the equator."""
    toward = np.cos(longitude) * np.cos(meridian)
    toward += np.sin(longitude) * np.sin(meridian) * np.cos(tilt)
    return np.sin(latitude) * np.sin(tilt) * np.sin(longitude) + np.cos(latitude) * toward


def _angle(coefficients_deg: tuple[float, ...], centuries: Floats) -> Floats:
    return np.asarray(np.radians(polyval(centuries, coefficients_deg)))
