"""Reading the surveys to be merged, each in its own CRS and at its own density."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.arrays import Floats, Mask
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3, change_density
from ingest.option_checks import settled
from processing.run import Run
from processing.shared.gravity import fields, input_checks
from processing.shared.gravity.station_table import warn_of_rows
from processing.shared.tables import Readings, read_readings, refuse
from themes.columns.opening import open_tables
from themes.common_fields import IDTR
from themes.methods.gravity import AB_DIGIT, COORZ, CP, DENS_DIGIT, DIGITISED

FIELDS = (
    fields.STRICT_A1,
    fields.OWN_BOUGUER,
    COORZ,
    *fields.TOTAL_TERRAIN,
    fields.TC,
    fields.REDUCTION_DENSITY,
    CP,
    fields.STATION,
    IDTR,
    *DIGITISED,
)

Value = TypeVar("Value")


@dataclass(frozen=True)
class Survey:
    name: str
    table: Readings
    rows: np.ndarray  # of the table; each has an anomaly
    anomaly_mgal: Floats  # at the common density
    standard_mgal: Floats  # A1, where the anomaly is one and is absolute
    terrain_267_mgal: Floats  # that the anomaly holds
    given_267_mgal: Floats  # that the table gives, whether the anomaly holds it or not
    is_relative: bool
    heading: str  # of the anomaly


def read_surveys(
    run: Run, epsgs: tuple[int, ...], densities_g_cm3: tuple[float, ...], to_g_cm3: float
) -> list[Survey]:
    """Each table is a survey, or several if it has several values of IDTR or relative stations."""
    opened = open_tables(run.sources["surveys"], run.options.read)
    refuse(opened.problems)
    files = list(dict.fromkeys(each.source for each in opened.tables))
    names = [each.name for each in files]
    own_epsgs = _for_each(epsgs, names, "--survey-epsg")
    own_densities = _for_each(densities_g_cm3, names, "--survey-density")
    surveys: list[Survey] = []
    for source, epsg, density in zip(files, own_epsgs, own_densities, strict=True):
        options = settled(replace(run.options, epsg=epsg or run.options.epsg), FIELDS)
        for table in read_readings(run, [source], FIELDS, options=options):
            heading, anomaly, *more = _anomalies(run, table, density, to_g_cm3)
            for name, rows in _parts(table, ~np.isnan(anomaly)):
                if any(each.name == name for each in surveys):
                    name += f" ({len(surveys) + 1})"
                standard, held, given = (each[rows] for each in more)
                is_relative = bool(fields.is_relative(table)[rows[0]])
                surveys.append(
                    Survey(
                        name,
                        table,
                        rows,
                        anomaly[rows],
                        standard,
                        held,
                        given,
                        is_relative,
                        heading,
                    )
                )
    return _alike_in_terrain(run, surveys, to_g_cm3)


def _parts(table: Readings, known: Mask) -> Iterator[tuple[str, np.ndarray]]:
    campaigns, relative = np.nan_to_num(table.numbers("IDTR"), nan=-1), fields.is_relative(table)
    distinct = np.unique(campaigns[known])
    for campaign in distinct:
        name = " ".join([table.table.source.name, table.table.details.get("layer", "")]).strip()
        name = f"IDTR {campaign:.0f}" if len(distinct) > 1 and campaign >= 0 else name
        rows = known & (campaigns == campaign)
        if 0 < relative[rows].sum() < rows.sum():
            yield name, np.flatnonzero(rows & ~relative)
            yield f"{name} CP 2", np.flatnonzero(rows & relative)
        else:
            yield name, np.flatnonzero(rows)


def _alike_in_terrain(run: Run, surveys: list[Survey], density_g_cm3: float) -> list[Survey]:
    """A simple anomaly lies below a complete one by the terrain correction, which is no offset."""
    simple = [fields.is_simple(each.heading) for each in surveys]
    if any(simple) and not all(simple) and any(_is_complete(each).any() for each in surveys):
        surveys = [
            _completed(run, each, density_g_cm3) if is_simple else each
            for each, is_simple in zip(surveys, simple, strict=True)
        ]
    complete = [_is_complete(each) for each in surveys]
    has_others = any(each.any() for each in complete)
    for survey, is_complete in zip(surveys, complete, strict=True):
        if fields.is_simple(survey.heading) and not (all(simple) or is_complete.all()):
            text = _(
                "{name} has a simple anomaly at {count} stations, and others may have a complete "
                "one. In rough ground it lies below them: add its correction with `terrain`."
            )
        elif has_others and not is_complete.all():
            text = _(
                "{name} gives no terrain correction at {count} stations, and others have a "
                "complete anomaly. If its own is simple, in rough ground it lies below them."
            )
        else:
            continue
        run.warn(text.format(name=survey.name, count=(~is_complete).sum()))
    return surveys


def _is_complete(survey: Survey) -> Mask:
    return ~np.isnan(survey.terrain_267_mgal) | fields.is_complete(survey.heading)


def _completed(run: Run, survey: Survey, density_g_cm3: float) -> Survey:
    """With the correction that its table gives beside a simple anomaly."""
    if np.isnan(terrain := survey.given_267_mgal).all():
        return survey
    text = _("The terrain correction of {name} was added to its simple anomaly, to match the rest.")
    run.warn(text.format(name=survey.name))
    added = np.nan_to_num(terrain)
    return replace(
        survey,
        anomaly_mgal=survey.anomaly_mgal + added * density_g_cm3 / STANDARD_DENSITY_G_CM3,
        standard_mgal=survey.standard_mgal + added,
        terrain_267_mgal=terrain,
    )


def _for_each(values: tuple[Value, ...], files: list[str], option: str) -> list[Value | None]:
    if len(values) not in (0, 1, len(files)):
        message = _("Give one value, or one for each of {files}.").format(files=", ".join(files))
        raise FormatError(Problem(message, field=option))
    return [values[index % len(values)] if values else None for index in range(len(files))]


def _anomalies(
    run: Run, table: Readings, density: float | None, to_g_cm3: float
) -> tuple[str, Floats, Floats, Floats, Floats]:
    source = table.table.source
    prefers_own = density not in (None, STANDARD_DENSITY_G_CM3) or run.options.columns.get(
        "BOUGUER"
    )
    standard = np.full(len(table), np.nan)
    if table.has("A1") and not (prefers_own and table.has("BOUGUER")):
        if density not in (None, STANDARD_DENSITY_G_CM3):
            run.warn(_("{file} has A1, which is always at 2.67 g/cm³.").format(file=source.name))
        anomaly, density = table.numbers("A1"), STANDARD_DENSITY_G_CM3
        heading, own = table.headings["A1"], table.numbers("TC")
        own = np.where(np.isnan(fields.terrain_267_mgal(table)), own, np.nan)
        standard = np.where(fields.is_relative(table), np.nan, anomaly)
    elif table.has(AB_DIGIT.name) and not table.has("BOUGUER"):  # as the archive gives them
        anomaly, heading = table.numbers(AB_DIGIT.name), table.headings[AB_DIGIT.name]
        own, density = table.numbers("TC"), density or _density_of_map(table)
    else:
        table.require("A1" if "A1" in table.headings and not table.has("BOUGUER") else "BOUGUER")
        anomaly, heading, own = (
            table.numbers("BOUGUER"),
            table.headings["BOUGUER"],
            table.numbers("TC"),
        )
        density = density or fields.stated_density_g_cm3(table.numbers("REDUCTION_DENSITY"))
        if density is None:
            text = _("{file} was taken as reduced at {density:g} g/cm³. See --survey-density.")
            density = STANDARD_DENSITY_G_CM3
            run.warn(text.format(file=source.name, density=density))
    given, terrain = (
        fields.terrain_within_mgal(each, own, fields.terrain_267_mgal(table), density)
        for each in ("", heading)
    )
    if density != to_g_cm3:
        input_checks.warn_of_heights(run, table)
    changed = change_density(anomaly, table.numbers("COORZ"), density, to_g_cm3, terrain)
    if np.isnan(changed).all():
        remedy = _("Give --map COORZ=COLUMN, or merge at --density {density:g}.")
        message = _("Without heights, the density of this survey cannot be changed.")
        raise source.error(message, remedy.format(density=density))
    text = _("Stations without an anomaly, or a height to change its density, were left out.")
    warn_of_rows(run, table, np.isnan(changed), text)
    to_267 = STANDARD_DENSITY_G_CM3 / density
    return heading, changed, standard, terrain * to_267, given * to_267


def _density_of_map(table: Readings) -> float:
    table.require(DENS_DIGIT.name)
    return fields.stated_density_g_cm3(table.numbers(DENS_DIGIT.name)) or STANDARD_DENSITY_G_CM3
