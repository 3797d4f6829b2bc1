"""A record's readings as the inversion needs them: resistances, at horizontal distances."""

from dataclasses import dataclass

import numpy as np

from formats.measurements import Measurements
from formats.profiles.res2dinv.survey import ELECTRODES, Survey
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.ert import Profile
from geophysics.resistivity.electrodes import geometric_factor_m, horizontal_m
from themes.methods.ert.layout import positions_m
from themes.methods.ert.profile import GEOMETRY, READINGS, TOPOGRAPHY
from translation import gettext as _

BURIED_SPACINGS = 0.25  # how far from the ground an electrode's Z may lie


@dataclass(frozen=True)
class Spread:
    profile: Profile  # x counts from the first electrode
    factor_m: Floats  # from a resistance to the file's apparent resistivity
    first_x_m: float  # the first electrode's horizontal X in the file
    warnings: list[str]

    @classmethod
    def of(cls, data: Measurements) -> "Spread":
        if READINGS not in data.tables:
            raise GeophysicsError("It is a model without readings.")
        survey = survey_of(data)
        header, columns = data.header, survey.columns
        x_m, warnings = positions_m(survey)[..., 0], []
        if not np.isfinite(x_m).any():
            raise GeophysicsError("The electrodes of this array are not known to lie on one line.")
        if "water" in header or _has_buried_electrodes(survey, data):
            raise GeophysicsError("Electrodes under water or in boreholes cannot be inverted.")
        if "fixed_regions" in header:
            warnings.append(_("The file's fixed regions are not held: all cells are fitted."))
        factor_m = data.numbers(GEOMETRY, "K")
        if "remote_electrodes_m" in header:  # the model has them at infinity
            factor_m = geometric_factor_m(x_m[..., None])
        first_x_m, ground_m = float(np.nanmin(x_m)), None
        if TOPOGRAPHY in data.tables:
            x_m, ground_m = on_the_ground(x_m, data, warnings)
            first_x_m = float(np.nanmin(x_m))
            ground_m = ground_m[0] - first_x_m, ground_m[1]
        with np.errstate(all="ignore"):
            error = np.abs(columns.get("RHO_ERROR", np.nan) / columns["RHO"])
            profile = Profile(x_m - first_x_m, columns["RHO"] / factor_m, error, ground_m)
        return cls(profile, factor_m, first_x_m, warnings)


def survey_of(data: Measurements) -> Survey:
    """Enough of it to tell where the electrodes stood."""
    header, columns = data.header, {each.name: each.numbers for each in data.tables[READINGS]}
    return Survey("", header["spacing_m"], header["array"], header["x_location"], columns=columns)


def _has_buried_electrodes(survey: Survey, data: Measurements) -> bool:
    if "C1_X" not in survey.columns or TOPOGRAPHY not in data.tables:
        return False
    x, z = (np.concatenate([survey.columns[f"{e}_{a}"] for e in ELECTRODES]) for a in "XZ")
    off = z - np.interp(x, data.numbers(TOPOGRAPHY, "X"), data.numbers(TOPOGRAPHY, "Z"))
    # Beside a list of topography, the rows often leave Z at zero.
    return bool(np.nan_to_num(z).any()) and (
        np.nanmax(off) - np.nanmin(off) > BURIED_SPACINGS * survey.spacing_m
    )


def on_the_ground(
    x_m: Floats, data: Measurements, warnings: list[str]
) -> tuple[Floats, tuple[Floats, Floats]]:
    """The electrodes' horizontal places, and the ground."""
    along_m, height_m = (data.numbers(TOPOGRAPHY, axis) for axis in "XZ")
    first_m, last_m, slack_m = np.nanmin(x_m), np.nanmax(x_m), data.header["spacing_m"]

    def covers(listed_m: Floats) -> bool:
        return bool(listed_m[0] <= first_m + slack_m and listed_m[-1] >= last_m - slack_m)

    # The list may have an origin of its own. It then says which point is the first electrode.
    point = int(np.clip(data.header.get("topography_first_electrode", 1), 1, len(along_m)))
    shifted_m = along_m + first_m - along_m[point - 1]
    if not covers(along_m) and covers(shifted_m):
        along_m = shifted_m
        text = _("The topography was shifted, to put its point {number} at the first electrode.")
        warnings.append(text.format(number=point))
    elif not covers(along_m):
        warnings.append(_("The topography is shorter than the profile, and was continued level."))
    if not data.header.get("topography_along_ground"):
        return x_m, (along_m, height_m)
    if np.any(np.abs(np.diff(height_m)) >= np.diff(along_m)):
        raise GeophysicsError("The topography rises by more than its distance along the ground.")
    level_m = horizontal_m(along_m, height_m)
    return x_m + np.interp(x_m, along_m, level_m - along_m), (level_m, height_m)
