"""Writes a data file, in SIGEOF's columns or as a general array."""

from collections.abc import Iterable, Iterator

import numpy as np

from formats.errors import FormatError, Problem
from formats.profiles.res2dinv.survey import ELECTRODES, GENERAL, WITH_FACTOR, Survey
from formats.text.fortran import a_field, ascii_text, dos_file, f_field, i_field
from translation import gettext as _

MAX_READINGS, MAX_TOPOGRAPHY, MAX_REGIONS = 20_000, 500, 10
ROUNDING = 1e-3  # the most that the columns may take from a resistivity


def write(survey: Survey) -> bytes:
    """Raises FormatError, with the reason, where that layout would lose content."""
    if reason := _loss(survey):
        raise FormatError(Problem(reason))
    sections = list(_sections(survey))
    # Without sections, their three flags count among the four closing zeros.
    closing = ["0"] * (1 if sections == ["0"] * 3 else 4)
    return dos_file([*_header(survey), *_rows(survey), *sections, *closing])


def write_general(survey: Survey) -> bytes:
    """A general array's apparent resistivities and IP, in RES2DINV's free format."""
    columns = survey.columns
    polarisation = survey.polarisation if "IP" in columns else None
    values = np.column_stack([columns["RHO"], *([columns["IP"]] if polarisation else [])])
    places = np.column_stack([columns[f"{e}_{axis}"] for e in ELECTRODES for axis in "XZ"])
    rows = []
    for own, measured in zip(places, values, strict=True):
        near = own[np.isfinite(own)]
        if len(near) == 6 and np.isfinite(own[2]):  # the format's lone electrode comes first
            near = near[[4, 5, 0, 1, 2, 3]]
        if np.isfinite(measured[0]):
            cells = (len(near) // 2, *near, *np.nan_to_num(measured))
            rows.append(" ".join(f"{each:.10g}" for each in cells))
    header = [ascii_text(survey.title), f"{survey.spacing_m:g}", str(GENERAL), "0"]
    header += ["Type of measurement (0=app. resistivity,1=resistance)", "0", str(len(rows))]
    header += [str(survey.x_location), "1" if polarisation else "0"]
    if polarisation:
        times = " ".join(f"{each:g}" for each in polarisation.times)
        header += [polarisation.kind, polarisation.unit, times]
    return dos_file([*header, *rows, *"0000"])


def _loss(survey: Survey) -> str:
    documented = ["X", "A", *["N"] * (survey.array in WITH_FACTOR), "RHO"]
    documented += ["IP"] * bool(survey.polarisation)
    if "X" not in survey.columns:
        return _("SIGEOF's layout has no place for the electrodes of a general array.")
    if list(survey.columns) != documented or not np.isfinite(_table(survey)).all():
        return _("SIGEOF's layout has no place for resistances, errors, gaps or further columns.")
    further = (survey.sub_array, survey.dipole_length_m, survey.map_points, survey.unread_line)
    if survey.remote_electrodes_m or any(each is not None for each in further):
        return _("SIGEOF's layout has no place for some sections of the file.")
    rho = survey.columns["RHO"]
    points = len(survey.topography.x_m) if survey.topography else 0
    if len(rho) > MAX_READINGS or points > MAX_TOPOGRAPHY or len(survey.regions) > MAX_REGIONS:
        return _("The file has more readings, points or regions than SIGEOF's layout allows.")
    if not np.allclose(rho.round(4), rho, rtol=ROUNDING, atol=0):
        return _("SIGEOF's columns have too few decimals for these values.")
    return ""


def _table(survey: Survey) -> np.ndarray:
    return np.column_stack(list(survey.columns.values()))


def _fields(values: Iterable[float], decimals: int) -> str:
    return " ".join(f_field(each, 12, decimals) for each in values)


def _header(survey: Survey) -> Iterator[str]:
    yield a_field(survey.title, 30)
    yield f_field(survey.spacing_m, 12, 4)
    yield i_field(survey.array, 2)
    yield i_field(len(survey.columns["RHO"]), 5)
    yield i_field(survey.x_location, 1)
    yield "1" if survey.polarisation else "0"
    if polarisation := survey.polarisation:
        yield a_field(polarisation.kind, 30)
        yield a_field(polarisation.unit, 30)
        yield _fields([*polarisation.times, 0][:2], 3)


def _rows(survey: Survey) -> Iterator[str]:
    decimals = [5 if name == "N" else 4 for name in survey.columns]
    for row in _table(survey).tolist():
        yield " ".join(f_field(each, 12, d) for each, d in zip(row, decimals, strict=True))


def _sections(survey: Survey) -> Iterator[str]:
    if ground := survey.topography:
        yield "2" if ground.along_ground else "1"
        yield i_field(len(ground.x_m), 5)
        yield from (_fields(point, 4) for point in zip(ground.x_m, ground.z_m, strict=True))
        yield i_field(ground.first_electrode, 5)
    else:
        yield "0"
    yield i_field(len(survey.regions), 2) if survey.regions else "0"
    for region in survey.regions:
        yield region.shape
        yield _fields([*region.corners_m, region.ohm_m, region.weight], 2)
    yield "1" if survey.water else "0"
    if water := survey.water:
        limits = _fields([water.ohm_m, water.left_m, water.right_m, water.thickness_m], 2)
        yield f"{limits}  {i_field(water.geometric_factor, 1)}"
