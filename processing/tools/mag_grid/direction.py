"""The directions of field and magnetisation, for the reduction to the pole."""

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.magnetics.igrf import decimal_year, main_field
from geophysics.magnetics.pole import LOW_INCLINATION_DEG, Direction
from processing.parameters import option_error
from processing.run import Run
from processing.shared.magnetics.dates import day_s
from processing.shared.metric_crs import centre_of, true_north_deg
from processing.shared.tables import Readings
from processing.tools.mag_grid.parameters import Parameters

USUAL_YEAR = 2000
MOST_TURN_DEG = 25  # more than the field has turned since surveys have been flown


def directions(
    run: Run, tables: Sequence[Readings], crs: str, parameters: Parameters
) -> tuple[Direction, Direction] | None:
    """At the survey's centre, from the grid's north. None where nothing gives the field's."""
    centre = centre_of(*(np.concatenate([getattr(e, n) for e in tables]) for n in ("lon", "lat")))
    given = parameters.magnetisation_deg
    if given and (len(given) != 2 or abs(given[0]) > 90):
        message = _("Give an inclination and a declination.")
        raise option_error("--magnetisation", message)
    field = _field(run, tables, centre, parameters)
    if field is None:
        run.warn(
            _(
                "The points have no date, so there is no reduction to the pole. Give --date, or "
                "--inclination and --declination."
            )
        )
        return None
    magnetisation = Direction(*given) if given else field
    flattest = min(abs(each.inclination_deg) for each in (field, magnetisation))
    if flattest < LOW_INCLINATION_DEG:
        text = _(
            "At a low magnetic latitude (inclination {angle:.0f}°) the reduction to the pole is "
            "unstable: expect streaks along the declination, and weak north-south bodies."
        )
        run.warn(text.format(angle=flattest))
    north = true_north_deg(run.geodesy, *centre, crs)
    run.summary |= field._asdict() | {"true_north_on_grid_deg": north}
    turned = [Direction(dip, bearing + north) for dip, bearing in (field, magnetisation)]
    return turned[0], turned[1]


def _field(
    run: Run, tables: Sequence[Readings], centre: tuple[float, float], parameters: Parameters
) -> Direction | None:
    inclination, declination = parameters.inclination_deg, parameters.declination_deg
    if inclination is not None and declination is not None:
        given = Direction(inclination, declination)
        _compare_with_igrf(run, given, centre)
        return given
    if inclination is not None or declination is not None:
        raise FormatError(Problem(_("Give both --inclination and --declination, or neither.")))
    dates = sorted(
        date for each in tables for date in pc.unique(each.values["FECHA"].drop_null()).to_pylist()
    )
    if not (parameters.date or dates):
        return None
    year = decimal_year(day_s(parameters.date or dates[len(dates) // 2], run))
    run.summary["igrf_year"] = float(year)
    found = main_field(*centre, 0, year)
    return Direction(found.inclination_deg.item(), found.declination_deg.item())


def _compare_with_igrf(run: Run, given: Direction, centre: tuple[float, float]) -> None:
    """In the south the inclination is negative, and its sign is easily left out."""
    usual = main_field(*centre, 0, USUAL_YEAR)
    dip, bearing = usual.inclination_deg.item(), usual.declination_deg.item()
    one, other, apart = np.radians([given.inclination_deg, dip, given.declination_deg - bearing])
    cosine = np.sin(one) * np.sin(other) + np.cos(one) * np.cos(other) * np.cos(apart)
    if cosine < np.cos(np.radians(MOST_TURN_DEG)):
        text = _(
            "The given direction is far from the IGRF's here: inclination {dip:.0f}° and "
            "declination {bearing:.0f}° in {year}. Check the signs."
        )
        run.warn(text.format(dip=dip, bearing=bearing, year=USUAL_YEAR))
