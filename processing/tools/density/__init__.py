"""Rock density, from a gravity profile or from samples."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from geophysics.arrays import Floats
from geophysics.gravity import reduction
from geophysics.gravity.density import Density, Regional, profile_density
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3
from processing.parameters import parameter
from processing.run import Run
from processing.shared.gravity import fields, input_checks, mixing
from processing.shared.gravity.station_table import read_one_table, rounded, warn_of_rows
from processing.shared.tables import Readings, read_readings
from processing.tool import Input, Tool
from processing.tools.density.samples import SAMPLE_FIELDS, describe_samples
from themes.common_fields import IDTR
from themes.fields import Field, Kind, Label
from themes.methods.gravity import GRABS, G

DISTANCE = Field(
    "DISTANCE",
    Kind.NUMBER,
    Label("Distance along the profile", "Distancia sobre el perfil"),
    unit="m",
    valid=(-1e7, 1e7),
    aliases="distancia dist chainage",
)
GRAVITY_FIELDS = (G, GRABS, fields.STRICT_A1)
PROFILE_FIELDS = (*fields.OBSERVATION_FIELDS, fields.STRICT_A1, DISTANCE, IDTR)
TRIALS_G_CM3 = np.arange(15, 33) / 10
USUAL_G_CM3 = (1.5, 3.3)
LARGEST_ERROR_G_CM3 = 0.1
WIDEST_PROFILE = 0.2  # its width over its length


@dataclass(frozen=True, kw_only=True)
class Parameters:
    source: Literal["auto", "profile", "samples"] = parameter(
        Label("What the table holds", "Contenido de la tabla"), default="auto"
    )
    regional: Regional = parameter(
        Label(
            "Regional of a profile: a fitted line, the chord between its ends, or none",
            "Regional del perfil: una recta ajustada, la cuerda entre sus extremos o ninguna",
        ),
        default="linear",
    )
    mixed_units: bool = parameter(
        Label(
            "Densities of samples above 100 are in kg/m³",
            "Las densidades de muestras mayores que 100 están en kg/m³",
        ),
        default=False,
    )


@input_checks.explaining_gravity()
def run(run: Run, given: Parameters) -> None:
    is_profile = given.source == "profile"
    if given.source == "auto":
        tables = read_readings(run, run.sources["table"], GRAVITY_FIELDS, position="ignored")
        is_profile = any(table.has(each.name) for table in tables for each in GRAVITY_FIELDS)
    if is_profile:
        _describe_profile(run, given.regional)
    else:
        describe_samples(run, given.mixed_units)


def _describe_profile(run: Run, regional: Regional) -> None:
    stations = read_one_table(run, "table", PROFILE_FIELDS, position="optional")
    stations.require("COORZ")
    input_checks.warn_of_heights(run, stations)
    if unused := input_checks.unused_terrain(stations):
        text = _(
            "The terrain correction in {column} was not applied. "
            "If it is at 2.67, give --map CORTT267={column}."
        )
        run.warn(text.format(column=unused))
    height, terrain = stations.numbers("COORZ"), fields.terrain_267_mgal(stations)
    topography = (
        reduction.slab_correction(height, 1) - np.nan_to_num(terrain) / STANDARD_DENSITY_G_CM3
    )
    free_air, distance = _free_air_mgal(run, stations, topography), _distance_m(run, stations)
    unusable = np.isnan(free_air + distance)
    if not np.isnan(terrain).all():
        unusable |= np.isnan(terrain)
    text = _("Stations that lack a value which the others have were left out.")
    warn_of_rows(run, stations, unusable, text)
    datum, used = mixing.datums_in([stations]), ~unusable
    if len(np.unique(datum[used])) > 1:  # one zero, whichever it is, does not matter
        used = mixing.keep_one_datum(run, datum, used)
    order = np.flatnonzero(used)[np.argsort(distance[used], kind="stable")]
    distance, height, free_air, topography = (
        e[order] for e in (distance, height, free_air, topography)
    )
    found = profile_density(distance, height, free_air, topography, regional)

    best = found.least_squares_g_cm3
    if found.error_g_cm3 > LARGEST_ERROR_G_CM3 or not USUAL_G_CM3[0] <= best <= USUAL_G_CM3[1]:
        run.warn(_("The density is ill determined or unusual. The relief may follow the geology."))
    run.summary = {
        "stations": len(order),
        "nettleton_g_cm3": found.nettleton_g_cm3,
        "least_squares_g_cm3": best,
        "error_g_cm3": found.error_g_cm3,
        "elevation_factor_mgal_m": reduction.FREE_AIR_MGAL_PER_M
        - best * reduction.SLAB_MGAL_PER_M_G_CM3,
    }
    residual = found.free_air_mgal - best * found.topography_mgal
    columns = {"line": stations.lines[order], "distance_m": distance.round(2), "height_m": height}
    run.write_csv("profile.csv", columns | {"residual_mgal": rounded(residual)})
    correlations = [round(found.correlation(each), 4) for each in TRIALS_G_CM3]
    run.write_csv("nettleton.csv", {"density_g_cm3": TRIALS_G_CM3, "correlation": correlations})
    _draw_profile(run, distance, height, found)


def _free_air_mgal(run: Run, stations: Readings, topography_mgal: Floats) -> Floats:
    """Its zero does not matter, so relative gravity serves."""
    observed, height = fields.observed_mgal(stations), stations.numbers("COORZ")
    if np.isnan(observed).all():
        stations.require("A1" if stations.has("A1") else "G")
        return stations.numbers("A1") + STANDARD_DENSITY_G_CM3 * topography_mgal
    if np.isnan(stations.lat).all():
        run.warn(
            _("Without positions, the change of gravity with latitude is left to the regional.")
        )
        return observed + reduction.free_air_correction(height)
    normal = reduction.normal_gravity(stations.lat)
    return observed - normal + reduction.free_air_correction(height, stations.lat)


def _distance_m(run: Run, stations: Readings) -> Floats:
    """Without a column for it, along the straight line that best fits the stations."""
    placed = ~np.isnan(stations.lon)
    if stations.has("DISTANCE") or not placed.any():
        stations.require("DISTANCE")
        return stations.numbers("DISTANCE")
    crs = f"EPSG:{geodesy.utm_epsg(stations.lon[placed][0], stations.lat[placed][0])}"
    points = np.column_stack(run.geodesy.from_wgs84(stations.lon, stations.lat, crs))
    placed = ~np.isnan(points[:, 0])
    points -= points[placed].mean(axis=0)
    _left, spreads, directions = np.linalg.svd(points[placed], full_matrices=False)
    if spreads[-1] > WIDEST_PROFILE * spreads[0]:
        run.warn(_("The stations are far from a straight line. Give --map DISTANCE=COLUMN."))
    along = points @ directions[0]
    along *= -1 if along[placed][0] > 0 else 1
    return np.asarray(along - np.nanmin(along))


def _draw_profile(run: Run, distance_m: Floats, height_m: Floats, found: Density) -> None:
    best, gravity, topography = (
        found.least_squares_g_cm3,
        found.free_air_mgal,
        found.topography_mgal,
    )
    with run.figure("density.png", 11, 6.5) as figure:
        axes = figure.subplot_mosaic("AC\nBD", width_ratios=(3, 2))
        for density in np.round(best, 1) + np.array([-0.6, -0.3, 0.3, 0.6]):
            axes["A"].plot(distance_m, gravity - density * topography, lw=1, label=f"{density:.1f}")
        axes["A"].plot(distance_m, gravity - best * topography, "k.-", label=f"{best:.2f}")
        axes["A"].legend(
            title="g/cm³", fontsize="small", ncols=5, loc="lower center", bbox_to_anchor=(0.5, 1)
        )
        axes["A"].set(ylabel=_("Bouguer anomaly less regional (mGal)"))
        axes["B"].plot(distance_m, height_m, ".-", color="saddlebrown")
        axes["B"].set(xlabel=_("Distance (m)"), ylabel=_("Height (m)"))
        axes["C"].plot(topography, gravity, "o", topography, best * topography, "k-", ms=4)
        title = _("Least squares: {density:.2f} ± {error:.2f} g/cm³")
        axes["C"].set(
            title=title.format(density=best, error=found.error_g_cm3),
            xlabel=_("Topography at 1 g/cm³ (mGal)"),
            ylabel=_("Free-air anomaly (mGal)"),
        )
        trials = np.linspace(best - 1, best + 1, 201)
        axes["D"].plot(trials, [found.correlation(each) for each in trials])
        axes["D"].axhline(0, color="grey", lw=0.8)
        axes["D"].set(
            title=_("Nettleton: {density:.2f} g/cm³").format(density=found.nettleton_g_cm3),
            xlabel=_("Density (g/cm³)"),
            ylabel=_("Correlation with height"),
        )


TOOL = Tool(
    slug="density",
    title=Label("Density", "Densidad"),
    summary=Label(
        "Finds the reduction density from a gravity profile, or describes that of rock samples.",
        "Obtiene la densidad de reducción de un perfil gravimétrico, o describe la de muestras.",
    ),
    inputs=[
        Input(
            "table",
            Label(
                "A gravity profile, or rock samples", "Un perfil gravimétrico, o muestras de roca"
            ),
            themes=("gravity", "petrophysics"),
        )
    ],
    parameters=Parameters,
    outputs={
        "density.png": Label("the profile's fit", "ajuste del perfil"),
        "profile.csv": Label("the profile's residuals", "residuos del perfil"),
        "nettleton.csv": Label("correlation by density", "correlación según la densidad"),
        "lithologies.csv": Label("statistics of the samples", "estadísticas de las muestras"),
        "histograms.png": Label("density by lithology", "densidad por litología"),
        "porosity.png": Label("density against porosity", "densidad frente a porosidad"),
        "porosity.csv": Label("its line by lithology", "su recta por litología"),
    },
    run=run,
    fields=(*PROFILE_FIELDS, *SAMPLE_FIELDS),
)
