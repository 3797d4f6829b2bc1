"""Whether the published stations of several campaigns may share a grid."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _
from scipy.spatial import KDTree

from downloads.download import DownloadError
from geophysics.gravity import reduction
from processing.shared.gravity.fields import marks_relative
from processing.shared.gravity.mixing import DATUM_FIELDS, datums, on_one_datum
from themes.fields import Field
from themes.methods.gravity import A1, AB_DIGIT, COORZ, DENS_DIGIT, GRABS, TERRAIN
from themes.methods.gravity.checks import GRABS_OFFSET_MGAL

_REDUCTION = (A1, GRABS, COORZ, *(each for each in TERRAIN if each.name == "CORTT267"))
FIELDS = (*DATUM_FIELDS, *_REDUCTION, DENS_DIGIT)
NOTABLE_MGAL = 2.0  # the formulas of 1967 and 1980 differ by less
NEIGHBOURS, LEAST_PAIRS = 4, 5
NEAR_DEG = 0.02
STEP_DEVIATIONS = 3


def alike_stations(table: pa.Table, field: Field) -> tuple[pa.Table, list[str]]:
    """The stations to grid, and warnings. `table` has FIELDS, `lon` and `lat`."""
    if field not in (
        A1,
        AB_DIGIT,
        GRABS,
    ):  # heights and terrain corrections have no zero of their own
        return table, []
    idtr = table["IDTR"].to_numpy()
    datum = datums(marks_relative(table["CP"].to_pylist()), idtr)
    kept, notes = on_one_datum(datum, np.ones(len(table), bool))
    if not kept.all():
        queries = "; ".join(f"campaign={each}&CP=2" for each in np.unique(idtr[~kept])[:20])
        notes[-1] += " " + _("These filters select them: {queries}.").format(queries=queries)
    table = table.filter(kept)
    notes += [_one_density(table)] if field == AB_DIGIT else []
    if (count := len(np.unique(idtr[kept]))) > 1:
        text = _("Stations of {count} campaigns are gridded together, without levelling.")
        steps = _largest_step(table, A1 if field == GRABS else field)
        notes += [text.format(count=count), *_unlike_reductions(table), *steps]
    return table, notes


def _one_density(table: pa.Table) -> str:
    """Digitised points have no height, so maps of two densities cannot be brought to one."""
    densities = np.unique(table[DENS_DIGIT.name].to_numpy())
    if len(densities) > 1:
        message = _("The digitised maps have different reduction densities. Choose one: {queries}.")
        known = densities[np.isfinite(densities)]
        queries = "; ".join(f"{DENS_DIGIT.name}={each:g}" for each in known[:20])
        raise DownloadError(message.format(queries=queries))
    if np.isnan(densities[0]):
        return _("The map's reduction density is not known.")
    text = _("The anomaly is at the map's reduction density, {density:g} g/cm³.")
    return text.format(density=densities[0])


def _unlike_reductions(table: pa.Table) -> Iterator[str]:
    """Another density or formula shows against the anomaly that gravity and height give."""
    idtr, lat, height_m, grabs, terrain, anomaly = (
        table[name].to_numpy() for name in ("IDTR", "lat", "COORZ", "GRABS", "CORTT267", "A1")
    )
    misfit = anomaly - (
        grabs
        + GRABS_OFFSET_MGAL
        - reduction.normal_gravity(lat)
        + reduction.free_air_correction(height_m)
        - reduction.slab_correction(height_m, reduction.STANDARD_DENSITY_G_CM3)
        + np.nan_to_num(terrain)
    )
    known = np.isfinite(misfit) & (height_m > 0)
    usual = {each: np.median(misfit[known & (idtr == each)]) for each in np.unique(idtr[known])}
    order = sorted(usual, key=lambda each: usual[each])
    if order and (amount := usual[order[-1]] - usual[order[0]]) > NOTABLE_MGAL:
        text = _(
            "For the same gravity and height, the anomaly of campaign {high} is {amount:.1f} mGal "
            "above that of campaign {low}. Their reduction densities, datums or corrections differ."
        )
        yield text.format(high=order[-1], low=order[0], amount=amount)


def _largest_step(table: pa.Table, field: Field) -> Iterator[str]:
    """Another datum shows where the stations of two campaigns are neighbours."""
    table = table.filter(table[field.name].is_valid())
    idtr, lon, lat, anomaly = (
        table[name].to_numpy() for name in ("IDTR", "lon", "lat", field.name)
    )
    places = np.column_stack([lon * np.cos(np.radians(lat[:1])), lat])
    distance, other = KDTree(places).query(places, NEIGHBOURS + 1, distance_upper_bound=NEAR_DEG)
    one, other = np.nonzero(np.isfinite(distance))[0], other[np.isfinite(distance)]
    apart = idtr[one] != idtr[other]
    one, other = np.where(idtr[one] < idtr[other], (one, other), (other, one))[:, apart]
    pairs, pair = np.unique(np.column_stack([idtr[one], idtr[other]]), axis=0, return_inverse=True)
    order = np.argsort(pair)
    groups = np.split((anomaly[one] - anomaly[other])[order], np.cumsum(np.bincount(pair))[:-1])
    steps = []
    for campaigns, differences in zip(pairs.tolist(), groups[: len(pairs)], strict=True):
        step = np.median(differences)
        noise = STEP_DEVIATIONS * np.median(np.abs(differences - step))
        if len(differences) >= LEAST_PAIRS and abs(step) > max(NOTABLE_MGAL, noise):
            steps.append((abs(step), *campaigns[:: 1 if step > 0 else -1]))
    if steps:
        text = _(
            "Where they meet, campaign {high} is {amount:.1f} mGal above campaign {low}, so the "
            "grid has a false step. Select one with campaign={high} or campaign={low}."
        )
        amount, high, low = max(steps)
        yield text.format(high=high, low=low, amount=amount)
