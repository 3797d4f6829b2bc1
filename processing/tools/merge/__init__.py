"""Several gravity surveys as one: in one CRS, at one density and on one level."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from geodesy.territory import territory
from geophysics.arrays import Floats
from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3
from processing.parameters import option_error, parameter
from processing.run import Run, as_plot_text
from processing.shared.gravity import fields
from processing.shared.gravity.station_table import dot_area, recoded, rounded
from processing.shared.metric_crs import projected
from processing.shared.tables import Readings
from processing.tool import Input, Tool
from processing.tools.merge.surveys import FIELDS, Survey, read_surveys
from themes.fields import Label
from themes.methods.gravity import DIGITISED

if TYPE_CHECKING:
    from geophysics.gravity.levelling import Levels

SURVEYS_IN_LEGEND = 10
NOTABLE_OFFSET_MGAL = 0.1
SUSPECT_OFFSET_MGAL = 10


@dataclass(frozen=True, kw_only=True)
class Parameters:
    density_g_cm3: float = fields.density_parameter()
    to_epsg: int | None = parameter(
        Label(
            "EPSG code of the result; else that of the portal's tables, or the local UTM zone",
            "EPSG del resultado; si falta, el de las tablas del portal o el huso UTM local",
        ),
        default=None,
    )
    survey_epsg: tuple[int, ...] = parameter(
        Label(
            "EPSG code of each file, in order",
            "EPSG de cada fichero, por orden",
        ),
        default=(),
    )
    survey_density_g_cm3: tuple[float, ...] = parameter(
        Label("Density of each file's anomaly, in order", "Densidad de cada fichero, por orden"),
        default=(),
        unit="g/cm³",
        valid=DENSITY_RANGE_G_CM3,
        option="survey-density",
    )
    reference: str | None = parameter(
        Label(
            "File or IDTR of the survey that keeps its level; else the first absolute one",
            "Fichero o IDTR de la campaña que conserva su nivel; si falta, la primera absoluta",
        ),
        default=None,
    )
    level: bool = parameter(
        Label("Remove each survey's offset", "Eliminar el desnivel de cada campaña"), default=True
    )
    max_gap_m: float | None = parameter(
        Label(
            "Widest gap within a survey to interpolate across; else from its spacing",
            "Mayor hueco de una campaña que se interpola; si falta, según su espaciado",
        ),
        default=None,
        unit="m",
        valid=(1, 1e6),
        option="max-gap",
    )
    tolerance_mgal: float = parameter(
        Label("Least misfit that flags a station", "Menor discrepancia que señala una estación"),
        default=1.0,
        unit="mGal",
        valid=(0, 1000),
        option="tolerance",
    )
    sigmas: float = parameter(
        Label(
            "Least ratio of that misfit to the usual one", "Menor razón entre ella y la habitual"
        ),
        default=6.0,
        valid=(1, 100),
    )
    drop_flagged: bool = parameter(
        Label("Leave flagged stations out of merged.csv", "Omitir las señaladas en merged.csv"),
        default=False,
    )


def run(run: Run, given: Parameters) -> None:
    from geophysics.gravity.levelling import level_offsets
    from geophysics.gravity.outliers import find_outliers

    surveys = read_surveys(run, given.survey_epsg, given.survey_density_g_cm3, given.density_g_cm3)
    lon, lat = _joined(surveys, lambda t: t.lon), _joined(surveys, lambda t: t.lat)
    centre = float(np.median(lon)), float(np.median(lat))
    local_epsg = geodesy.utm_epsg(*centre)
    region = territory().region_at(*centre) or geodesy.Region.WORLD
    is_far = region in (geodesy.Region.WORLD, geodesy.Region.CANARIAS)
    epsg = given.to_epsg or (local_epsg if is_far else territory().epsg_of(region))
    metres = [_projected(run, each, local_epsg) for each in surveys]
    x, y = np.concatenate([_projected(run, each, epsg) for each in surveys]).T
    reference = _reference(surveys, given.reference)
    levels = level_offsets(metres, [e.anomaly_mgal for e in surveys], reference, given.max_gap_m)
    _report_levels(run, surveys, levels, reference)

    survey = np.repeat(np.arange(len(surveys)), [len(each.rows) for each in surveys])
    offset = np.nan_to_num(levels.offset_mgal)[survey]
    anomaly = np.concatenate([each.anomaly_mgal for each in surveys])
    misfit, flagged = find_outliers(
        np.concatenate(metres), anomaly - offset, given.tolerance_mgal, given.sigmas
    )
    shift = -offset * given.level
    standard = np.concatenate([each.standard_mgal for each in surveys]) + shift
    if np.isnan(surveys[reference].standard_mgal).all():
        standard[shift != 0] = np.nan  # moved to a level that is not known to be GRS80's
    decimals = 8 if geodesy.is_geographic(f"EPSG:{epsg}") else 3
    columns: dict[str, Any] = {
        "survey": np.array([each.name for each in surveys])[survey],
        "line": _joined(surveys, lambda t: t.lines),
        "STATION": _joined(surveys, lambda t: _texts(t, "STATION")),
        "X": x.round(decimals),
        "Y": y.round(decimals),
        "EPSG": np.full(len(x), epsg),
        "COORZ": _joined(surveys, lambda t: t.numbers("COORZ")),
        "CORTT267": rounded(np.concatenate([each.terrain_267_mgal for each in surveys])),
        "CP": _codes(surveys, given.level & ~np.isnan(levels.offset_mgal), reference),
        "bouguer_mgal": rounded(anomaly + shift),
        "A1": rounded(standard),  # even empty, it keeps ingest from taking bouguer_mgal for it
        "shift_mgal": rounded(shift),
        "misfit_mgal": rounded(misfit),
        "flagged": flagged,
        "reduction_density_g_cm3": np.full(len(x), given.density_g_cm3),
    }
    if any(each.table.has(DIGITISED[0].name) for each in surveys):  # so ingest still marks them
        for name in (each.name for each in DIGITISED):
            columns[name] = np.concatenate([e.table.numbers(name)[e.rows] for e in surveys])
    kept = ~(flagged & given.drop_flagged)
    run.write_csv("merged.csv", {name: each[kept] for name, each in columns.items()})
    run.write_csv("flagged.csv", {name: each[flagged] for name, each in columns.items()})
    if flagged.any():
        text = _("Stations that disagree with their neighbours: {count}. See flagged.csv.")
        run.warn(text.format(count=flagged.sum()))
    _draw(run, surveys, levels, survey, columns)
    run.summary = {
        "surveys": len(surveys),
        "stations": int(kept.sum()),
        "flagged": int(flagged.sum()),
        "epsg": epsg,
        "reference": surveys[reference].name,
        "largest_offset_mgal": float(offset[np.abs(offset).argmax()]),
    }


def _joined(surveys: list[Survey], column: Callable[[Readings], np.ndarray]) -> np.ndarray:
    return np.concatenate([column(each.table)[each.rows] for each in surveys])


def _texts(table: Readings, name: str) -> np.ndarray:
    return np.array(table.values[name].to_pylist(), dtype=object)


def _codes(surveys: list[Survey], is_levelled: np.ndarray, reference: int) -> np.ndarray:
    """A levelled survey has the reference's zero, so it is relative only if that one is."""
    found = []
    for survey, levelled in zip(surveys, is_levelled, strict=True):
        is_relative = (surveys[reference] if levelled else survey).is_relative
        for text in _texts(survey.table, "CP")[survey.rows]:
            found.append(recoded(text, fields.RELATIVE_GRAVITY_CODE, is_relative))
    return np.array(found, dtype=object)


def _projected(run: Run, survey: Survey, epsg: int) -> Floats:
    table, rows, crs = survey.table, survey.rows, geodesy.normalise_crs(epsg)
    points = np.column_stack(projected(run, table, crs))[rows]
    if not np.isfinite(points).all():
        message = _("Some stations are too far from the others for {crs}.").format(crs=crs)
        raise table.table.source.error(message, _("Check --survey-epsg and --to-epsg."))
    return points


def _reference(surveys: list[Survey], wanted: str | None) -> int:
    if wanted is None:
        return int(np.argmin([each.is_relative for each in surveys]))
    for index, each in enumerate(surveys):
        if wanted in (each.name, each.name.removeprefix("IDTR "), each.table.table.source.stem):
            return index
    remedy = _("The surveys are {names}.").format(names=", ".join(each.name for each in surveys))
    raise option_error("--reference", _("There is no such survey."), remedy, wanted)


def _report_levels(run: Run, surveys: list[Survey], levels: "Levels", reference: int) -> None:
    names, pairs = [each.name for each in surveys], levels.overlaps
    for name, offset, error in zip(names, levels.offset_mgal, levels.error_mgal, strict=True):
        about = {"name": name, "reference": names[reference], "offset": offset, "error": error}
        if np.isnan(offset):
            run.warn(
                _("No overlap ties {name} to {reference}, so it keeps its level.").format(**about)
            )
        elif abs(offset) > max(NOTABLE_OFFSET_MGAL, 2 * error):
            text = _("{name} is offset by {offset:+.2f} ± {error:.2g} mGal from {reference}.")
            run.warn(text.format(**about))
    if (np.abs(levels.offset_mgal) > SUSPECT_OFFSET_MGAL).any():
        text = _(
            "So large an offset suggests another unit, density or datum: Potsdam is 14 mGal high. "
            "Check that {reference} has the right level, or give --reference."
        )
        run.warn(text.format(reference=names[reference]))
    offsets = {"offset_mgal": rounded(levels.offset_mgal), "error_mgal": rounded(levels.error_mgal)}
    counts = [len(each.rows) for each in surveys]
    run.write_csv("offsets.csv", {"survey": names, "stations": counts, **offsets})
    overlaps = {
        "first": [names[each.first] for each in pairs],
        "second": [names[each.second] for each in pairs],
        "ties": [each.ties for each in pairs],
        "difference_mgal": rounded([each.difference_mgal for each in pairs]),
        "scatter_mgal": rounded([each.scatter_mgal for each in pairs]),
    }
    run.write_csv("overlaps.csv", overlaps)


def _draw(
    run: Run, surveys: list[Survey], levels: "Levels", survey: np.ndarray, columns: dict[str, Any]
) -> None:
    x, y, flagged = columns["X"], columns["Y"], columns["flagged"]
    size = dot_area(len(x)) / 2
    with run.figure("merged.png", 13, 5.5) as figure:
        figure.set_layout_engine("compressed")
        left, right = figure.subplots(1, 2, sharex=True, sharey=True)
        for index, (each, offset) in enumerate(zip(surveys, levels.offset_mgal, strict=True)):
            label = each.name if np.isnan(offset) else f"{each.name}: {offset:+.2f} mGal"
            left.scatter(
                x[survey == index], y[survey == index], size, lw=0, label=as_plot_text(label)
            )
        dots = right.scatter(x, y, size, columns["bouguer_mgal"], lw=0)
        right.plot(x[flagged], y[flagged], "o", color="red", mfc="none", ms=10)
        figure.colorbar(dots, label=_("Bouguer anomaly (mGal)"))
        if len(surveys) <= SURVEYS_IN_LEGEND:
            figure.legend(loc="outside lower left", ncols=3)
        titles = (_("Surveys and their offsets"), _("Merged, with flagged stations ringed"))
        for axes, title in zip((left, right), titles, strict=True):
            axes.set(title=title, aspect="equal", xlabel=f"X, EPSG:{columns['EPSG'][0]}")
            axes.ticklabel_format(style="plain")
            axes.locator_params(axis="x", nbins=5)


TOOL = Tool(
    slug="merge",
    title=Label("Merge gravity surveys", "Unir campañas gravimétricas"),
    summary=Label(
        "Brings surveys to one CRS, density and level, and flags the stations that disagree.",
        "Lleva campañas a un mismo SRC, densidad y nivel, y señala las estaciones discordantes.",
    ),
    inputs=[
        Input(
            "surveys",
            Label("Stations with their Bouguer anomaly", "Estaciones con su anomalía de Bouguer"),
            themes=("gravity",),
        )
    ],
    parameters=Parameters,
    outputs={
        "merged.csv": Label("all stations", "todas las estaciones"),
        "flagged.csv": Label("those that disagree", "las discordantes"),
        "offsets.csv": Label("each survey's level", "nivel de cada campaña"),
        "overlaps.csv": Label("each pair's difference", "diferencia de cada par"),
        "merged.png": Label("maps", "mapas"),
    },
    run=run,
    fields=FIELDS,
)
