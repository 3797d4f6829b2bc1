"""Finding the tie lines, levelling the magnetic field to them, and reporting it."""

from fnmatch import fnmatchcase

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.arrays import Floats, Indices, Mask
from geophysics.magnetics.levelling import Model, Shifts, level, traverses_need_levelling
from geophysics.magnetics.lines import Crossovers, Lines
from processing.run import Run
from processing.tools.mag_grid.parameters import Parameters
from processing.tools.mag_grid.plots import plot_levelling

LEAST_CROSSOVERS = 3
LEAST_POINTS_IN_A_RUN = 10


def part_namesakes(
    x_m: Floats, y_m: Floats, line: Indices, names: list[str]
) -> tuple[Indices, list[str]]:
    """Line 10 and Tie 10 are two lines, told apart as runs of rows in different directions."""
    runs = np.cumsum(np.diff(line, prepend=line[0]) != 0)
    if runs[-1] < len(names) or np.median(np.bincount(runs)) < LEAST_POINTS_IN_A_RUN:
        return line, names
    kinds, parted = np.unique(2 * line + Lines.of(x_m, y_m, runs).ties()[runs], return_inverse=True)
    return parted, [names[each // 2] for each in kinds]


def find_ties(lines: Lines, names: list[str], parameters: Parameters) -> Mask:
    if not parameters.ties:
        return lines.ties() & np.array([bool(each) for each in names])
    found = np.array(
        [[fnmatchcase(n.casefold(), each.casefold()) for n in names] for each in parameters.ties]
    )
    message = _("No line has this name.")
    unknown = [each for each, row in zip(parameters.ties, found, strict=True) if not row.any()]
    if unknown:
        raise FormatError(*(Problem(message, field="--ties", value=each) for each in unknown))
    return np.asarray(found.any(axis=0))


def levelled(
    run: Run, lines: Lines, names: list[str], is_tie: Mask, field_nt: Floats, mode: str
) -> Floats:
    run.summary["levelling"] = "none"
    if mode == "none":
        return field_nt
    crossovers = lines.crossovers(field_nt, is_tie)
    count = run.summary["crossovers"] = len(crossovers.x_m)
    if count < LEAST_CROSSOVERS:
        message = _("Too few tie lines cross the traverses, so the survey is not levelled.")
        if mode != "auto":
            raise FormatError(Problem(message, _("Give --map LINEA=COLUMN or --ties.")))
        run.warn(message)
        return field_nt
    model: Model = "tilt" if mode == "tilt" else "shift"
    if mode == "auto" and not traverses_need_levelling(crossovers, is_tie):
        model = "ties"
        text = _("The traverses are level already, so only ties were shifted. See --level.")
        run.warn(text)
    elif loose := len(names) - len(np.unique(crossovers.lines)):
        run.warn(_("Lines without a crossover, left as they are: {count}.").format(count=loose))
    shifts = level(crossovers, is_tie, model)
    run.summary["levelling"] = model
    _report(run, lines, names, is_tie, crossovers, shifts)
    return field_nt + shifts.at(lines.line, lines.along)


def _report(
    run: Run, lines: Lines, names: list[str], is_tie: Mask, crossovers: Crossovers, shifts: Shifts
) -> None:
    before, after = crossovers.misties, shifts.misties_nt(crossovers)
    run.summary["median_mistie_before_nt"] = np.median(np.abs(before))
    run.summary["median_mistie_after_nt"] = np.median(np.abs(after))
    traverse, tie = np.array(names)[crossovers.lines].tolist()
    numbers = {"x_m": crossovers.x_m, "y_m": crossovers.y_m, "before_nt": before, "after_nt": after}
    rounded = {name: np.round(each, 3) for name, each in numbers.items()}
    run.write_csv("crossovers.csv", {"traverse": traverse, "tie": tie} | rounded)
    by_line = {
        "line": names,
        "kind": np.where(is_tie, "tie", "traverse").tolist(),
        "azimuth_deg": np.round(lines.azimuth_deg, 1),
        "crossovers": np.bincount(crossovers.lines.ravel(), minlength=len(names)),
        "shift_nt": np.round(shifts.offset_nt, 3) + 0.0,
        "tilt_nt_per_km": np.round(2000 * shifts.tilt_nt / np.maximum(lines.length_m, 1e-6), 4)
        + 0.0,
    }
    run.write_csv("lines.csv", by_line)
    plot_levelling(run, lines, is_tie, crossovers, after)
