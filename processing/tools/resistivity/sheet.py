"""From a field sheet's columns to each reading's geometry and apparent resistivity."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from formats.text.headings import heading_key, split_unit
from geophysics.arrays import Floats
from geophysics.resistivity import layouts
from geophysics.resistivity.electrodes import geometric_factor_m, median_depth_m
from processing.run import Run
from processing.shared.column_units import declared_size
from processing.shared.tables import Readings, read_readings, refuse, row_faults
from processing.tools.resistivity.layout import column, read_layout
from processing.tools.resistivity.parameters import ELECTRODES, FIELDS, Parameters
from themes.columns.opening import open_tables

K_TOLERANCE = 0.01
RHO_TOLERANCE = 0.03
TWO_PI = 2 * np.pi


@dataclass(frozen=True)
class Sheet:
    """One value for each row; NaN where the sheet does not say."""

    table: Readings
    spacing_m: Floats  # AB/2, or the distance between the pairs of an array that has none
    mn2_m: Floats
    is_symmetric: bool
    centre_m: Floats  # X and Y of each reading, where the electrodes' places are given
    depth_m: Floats
    factor_m: Floats  # for V/I
    resistance_ohm: Floats

    @property
    def apparent_ohm_m(self) -> Floats:
        return self.factor_m * self.resistance_ohm


def read_sheets(run: Run, given: Parameters) -> Iterator[Sheet]:
    options, sources = run.options, run.sources["sheets"]
    tables = open_tables(sources, options.read).tables
    headings = [{heading_key(split_unit(c.name)[0]) for c in each.columns} for each in tables]
    if headings and all({"a", "m", "n"} <= each for each in headings):
        # Beside M, the headings A and N are electrodes, not a spacing and a level.
        named = {f"X{e}": e for e in ELECTRODES if all(e.lower() in each for each in headings)}
        options = replace(options, columns=named | {"A": "", "LEVEL": ""} | options.columns)
    if headings and all({"xa", "xm", "ym"} <= each for each in headings):
        # Beside XA, they are an electrode's place, not the sheet's X and Y in metres.
        options = replace(options, columns={"XM": "XM", "YM": "YM"} | options.columns)
    for table in read_readings(run, sources, FIELDS, position="optional", options=options):
        yield _sheet(run, table, given)


def _sheet(run: Run, table: Readings, given: Parameters) -> Sheet:
    layout, ab2 = read_layout(run, table, given)
    resistance, scale = _resistance(run, table, given)
    scale, factor = _factor(run, table, given, np.abs(geometric_factor_m(layout)), scale)
    is_read = np.isfinite(resistance)
    message = _("The electrodes of this reading give no geometric factor.")
    remedy = _("Fill in its spacings, with MN inside AB and no two electrodes together.")
    name = next((n for n in ("AB2", "AB", "XA", "A") if table.has(n)), "K")
    refuse(row_faults(table, is_read & ~(factor > 0), name, message, remedy))
    if not is_read.all():
        text = _("{file}: {count} rows have no reading, and were left out.")
        run.warn(text.format(file=table.table.source.name, count=np.count_nonzero(~is_read)))
    if (resistance < 0).any():
        text = _("{file}: {count} readings are negative. Their magnitudes were used.")
        run.warn(text.format(file=table.table.source.name, count=np.count_nonzero(resistance < 0)))
    _compare(run, table, factor * np.abs(resistance) / scale)
    near = layouts.without_remote(layout) if table.has("XA") else layout
    spacing, mn2 = layouts.half_spacings_m(near)
    has_layout = np.isfinite(spacing)
    spacing = np.where(has_layout, spacing, ab2)
    return Sheet(
        table,
        spacing,
        mn2,
        bool((np.isfinite(np.where(has_layout, mn2, ab2)))[is_read].all()),
        layouts.plotting_points_m(near) * (1 if table.has("XA") else np.nan),
        median_depth_m(layout),
        factor,
        np.abs(resistance) / scale,
    )


def _compare(run: Run, table: Readings, apparent_ohm_m: Floats) -> None:
    """A sheet's own results show up a wrong unit, or MN taken for MN/2."""
    written = np.abs(table.numbers("RHO"))
    differing = np.flatnonzero(np.abs(written - apparent_ohm_m) > RHO_TOLERANCE * written)
    if len(differing):
        text = _(
            "{file}: In {count} rows the sheet's own resistivity differs; at line {line} it is "
            "{written:.5g}, against {computed:.5g}. Check the units, and MN against MN/2."
        )
        row = differing[0]
        values = {
            "line": table.lines[row],
            "written": written[row],
            "computed": apparent_ohm_m[row],
        }
        run.warn(text.format(file=table.table.source.name, count=len(differing), **values))


def _resistance(run: Run, table: Readings, given: Parameters) -> tuple[Floats, float | None]:
    """The readings, and how many times V/I they are. None where nothing says."""
    source = table.table.source
    if table.has("V") and table.has("I"):
        volts, amperes = (
            declared_size(run, table, "V", "V"),
            declared_size(run, table, "I", "A"),
        )
        if (volts is None) != (amperes is None):
            remedy = _("Give both, such as --unit V=mV --unit I=mA.")
            raise source.error(_("Only one of V and I declares its unit."), remedy)
        if volts is None:
            run.warn(
                _("V and I declare no units, and were read as mV and mA. --unit gives others.")
            )
        current = table.numbers("I") * (amperes or 1)
        refuse(row_faults(table, current == 0, "I", _("The current is zero."), _("Correct it.")))
        return _some(table, table.numbers("V") * (volts or 1) / current), 1
    if table.has("R"):
        return table.numbers("R") * (declared_size(run, table, "R", "ohm") or 1), 1
    if not table.has("READING"):
        remedy = _("Give --map V=COLUMN --map I=COLUMN, --map R=COLUMN or --map READING=COLUMN.")
        raise source.error(_("No column holds the readings."), remedy)
    heading = table.headings["READING"]
    says_two_pi = re.search("2(π|pi)", heading_key(heading))
    scale = {"resistance": 1, "2pi": TWO_PI, None: TWO_PI if says_two_pi else None}[given.reading]
    ohms = 1 if says_two_pi else declared_size(run, table, "READING", "ohm") or 1
    return table.numbers("READING") * ohms, scale


def _some(table: Readings, values: Floats) -> Floats:
    if np.isnan(values).all():
        raise table.table.source.error(_("No row has both V and I."))
    return values


def _factor(
    run: Run, table: Readings, given: Parameters, geometric: Floats, scale: float | None
) -> tuple[float, Floats]:
    """How many times V/I the readings are, and K for V/I. A sheet's K goes with its readings."""
    source, written = table.table.source, np.abs(column(table, "K", given.k))
    if np.isnan(written).all() and np.isnan(geometric).all():
        raise source.error(
            _("The sheet does not give the geometry of the array."),
            _("It needs AB/2 and MN/2, a with --array, the electrodes' places, or K."),
        )
    has_both = np.isfinite(geometric) & (written > 0)
    ratios = geometric[has_both] / written[has_both]
    lacks_two_pi = len(ratios) > 0 and abs(np.median(ratios) / TWO_PI - 1) < 5 * K_TOLERANCE
    if scale is None:
        if np.isnan(written).all():
            remedy = _("Give --reading resistance or --reading 2pi.")
            raise source.error(_("The readings may be V/I or 2πV/I."), remedy)
        scale = TWO_PI if lacks_two_pi else 1
    written = written * (scale if lacks_two_pi or not len(ratios) else 1)
    with np.errstate(all="ignore"):
        differing = np.flatnonzero(np.abs(written / geometric - 1) > K_TOLERANCE)
    if len(differing):
        text = _(
            "{file}: In {count} rows K is not that of the electrodes; at line {line} it is "
            "{written:.5g} for V/I, against {geometric:.5g}. --factor chooses between them."
        )
        row = differing[0]
        values = {"line": table.lines[row], "written": written[row], "geometric": geometric[row]}
        run.warn(text.format(file=source.name, count=len(differing), **values))
    first, second = (written, geometric) if given.factor == "sheet" else (geometric, written)
    return scale, np.where(np.isnan(first), second, first)
