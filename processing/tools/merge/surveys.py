"""Reading the surveys to be merged, each in its own CRS and at its own density."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.arrays import Floats
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3, change_density
from ingest.option_checks import settled
from processing.run import Run
from processing.shared.gravity import doubts, fields
from processing.shared.gravity.station_table import warn_of_rows
from processing.shared.tables import Readings, read_readings
from themes.columns.opening import open_tables
from themes.common_fields import IDTR
from themes.methods.gravity import COORZ, CP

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


def read_surveys(
    run: Run, epsgs: tuple[int, ...], densities_g_cm3: tuple[float, ...], to_g_cm3: float
) -> list[Survey]:
    """Each table is a survey, or several if it has several values of IDTR."""
    opened = open_tables(run.sources["surveys"], run.options.read)
    if opened.problems:
        raise FormatError(*opened.problems)
    files = list(dict.fromkeys(each.source for each in opened.tables))
    names = [each.name for each in files]
    own_epsgs = _for_each(epsgs, names, "--survey-epsg")
    own_densities = _for_each(densities_g_cm3, names, "--survey-density")
    surveys: list[Survey] = []
    for source, epsg, density in zip(files, own_epsgs, own_densities, strict=True):
        options = settled(replace(run.options, epsg=epsg or run.options.epsg), FIELDS)
        for table in read_readings(run, [source], FIELDS, options=options):
            anomaly, standard, terrain = _anomalies(run, table, density, to_g_cm3)
            campaigns = np.nan_to_num(table.numbers("IDTR"), nan=-1)
            distinct = np.unique(campaigns[~np.isnan(anomaly)])
            for campaign in distinct:
                rows = np.flatnonzero((campaigns == campaign) & ~np.isnan(anomaly))
                name = " ".join([source.name, table.table.details.get("layer", "")]).strip()
                name = f"IDTR {campaign:.0f}" if len(distinct) > 1 and campaign >= 0 else name
                if any(each.name == name for each in surveys):
                    name += f" ({len(surveys) + 1})"
                surveys.append(
                    Survey(name, table, rows, anomaly[rows], standard[rows], terrain[rows])
                )
    return surveys


def _for_each(values: tuple[Value, ...], files: list[str], option: str) -> list[Value | None]:
    if len(values) not in (0, 1, len(files)):
        message = _("Give one value, or one for each of {files}.").format(files=", ".join(files))
        raise FormatError(Problem(message, field=option))
    return [values[index % len(values)] if values else None for index in range(len(files))]


def _anomalies(
    run: Run, table: Readings, density: float | None, to_g_cm3: float
) -> tuple[Floats, Floats, Floats]:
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
    terrain = fields.terrain_within_mgal(heading, own, fields.terrain_267_mgal(table), density)
    if density != to_g_cm3:
        doubts.warn_of_heights(run, table)
    changed = change_density(anomaly, table.numbers("COORZ"), density, to_g_cm3, terrain)
    if np.isnan(changed).all():
        remedy = _("Give --map COORZ=COLUMN, or merge at --density {density:g}.")
        message = _("Without heights, the density of this survey cannot be changed.")
        raise source.error(message, remedy.format(density=density))
    text = _("Stations without an anomaly, or a height to change its density, were left out.")
    warn_of_rows(run, table, np.isnan(changed), text)
    return changed, standard, terrain * STANDARD_DENSITY_G_CM3 / density
