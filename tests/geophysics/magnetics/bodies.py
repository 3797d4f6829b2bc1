"""The exact fields of simple bodies, worked out in the space domain."""

from itertools import product

import numpy as np


def unit_vector(inclination_deg, declination_deg):
    """East, north and down."""
    dip, bearing = np.radians([inclination_deg, declination_deg])
    return np.array([np.cos(dip) * np.sin(bearing), np.cos(dip) * np.cos(bearing), np.sin(dip)])


def prism_nt(x, y, height, bounds, field, magnetisation=None, amperes_per_m=1.0):
    """The total-field anomaly, from the second derivatives of the prism's Newtonian potential.

    `bounds` are west, east, south, north and the depths of the top and the bottom.
    """
    tensor = np.zeros((3, 3, *np.shape(x)))
    for i, j, k in product((0, 1), repeat=3):
        u, v, w = bounds[i] - x + 1e-7, bounds[2 + j] - y + 1e-7, bounds[4 + k] + height + 0 * x
        r = np.sqrt(u**2 + v**2 + w**2)
        uv, uw, vw = np.log(w + r), np.log(v + r), np.log(u + r)
        uu, vv, ww = (-np.arctan(u * v * w / (each**2 * r)) for each in (u, v, w))
        tensor -= (-1) ** (i + j + k) * np.array([[uu, uv, uw], [uv, vv, vw], [uw, vw, ww]])
    along, moment = unit_vector(*field), unit_vector(*(magnetisation or field))
    return 100 * amperes_per_m * np.einsum("i,ij...,j->...", along, tensor, moment)


def dyke_nt(x, depth, half_width, angle_deg=0):
    """A bottomless dyke. The angle joins dip and inclination; 0 gives the symmetric anomaly."""
    even = np.arctan((x + half_width) / depth) - np.arctan((x - half_width) / depth)
    odd = np.log(((x + half_width) ** 2 + depth**2) / ((x - half_width) ** 2 + depth**2)) / 2
    return 200 * (np.cos(np.radians(angle_deg)) * even + np.sin(np.radians(angle_deg)) * odd)
