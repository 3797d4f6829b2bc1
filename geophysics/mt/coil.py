"""A sensor's response between and below the rows of its calibration table."""

import numpy as np

from geophysics.arrays import Complexes, Floats

ASYMPTOTE_DEG = (70, 91)  # the phases at which a coil has only its first pole left to show
END_TOLERANCE = 1.001


def coil_response(table_hz: Floats, table: Complexes, frequency_hz: Floats) -> Complexes:
    """Log amplitude and phase, interpolated in log frequency; NaN where the table says nothing.

    Below a table that starts at a phase near 90°, the coil follows G = k i f / (1 + i f / fc),
    with k and fc from the first row. `table_hz` rises.
    """
    logs = np.log(np.abs(table)) + 1j * np.unwrap(np.angle(table))
    response = np.exp(np.interp(np.log(frequency_hz), np.log(table_hz), logs))
    response[frequency_hz > table_hz[-1] * END_TOLERANCE] = np.nan
    below = frequency_hz < table_hz[0] / END_TOLERANCE
    phase_deg = np.degrees(np.angle(table[0]))
    if ASYMPTOTE_DEG[0] <= phase_deg <= ASYMPTOTE_DEG[1]:
        lag, share = np.tan(np.radians(90 - phase_deg)), frequency_hz[below] / table_hz[0]
        response[below] = table[0] * share * (1 + 1j * lag) / (1 + 1j * lag * share)
    else:
        response[below] = np.nan
    return response
