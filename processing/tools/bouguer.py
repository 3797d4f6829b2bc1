"""Free-air and Bouguer anomalies from observed gravity, or a change of reduction density."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.gravity import reduction
from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3, STANDARD_DENSITY_G_CM3, NormalFormula
from processing.parameters import parameter
from processing.run import Draft, Run
from processing.shared.gravity import fields, input_checks
from processing.shared.gravity.station_table import (
    draw_stations,
    read_one_table,
    rounded,
    warn_of_rows,
    with_code,
    write_stations,
)
from processing.shared.tables import Readings
from processing.tool import Input, Tool
from themes.fields import Label
from themes.methods.gravity.checks import GRABS_OFFSET_MGAL

DISAGREEMENT_MGAL = 0.5
USUAL_ANOMALY_MGAL = (-700, 500)  # wider than from Tibet to the ocean islands


@dataclass(frozen=True, kw_only=True)
class Parameters:
    density_g_cm3: float = fields.density_parameter()
    normal: NormalFormula = parameter(
        Label("Formula of normal gravity", "Fórmula de la gravedad normal"), default="grs80"
    )
    free_air: Literal["second-order", "constant"] = parameter(
        Label(
            "Free-air correction; the constant is 0.3086 mGal/m",
            "Corrección de aire libre; la constante es 0,3086 mGal/m",
        ),
        default="second-order",
    )
    slab: Literal["flat", "spherical"] = parameter(
        Label(
            "Flat slab, or spherical cap to 167 km", "Lámina plana o casquete esférico hasta 167 km"
        ),
        default="flat",
    )
    terrain: Literal["given", "required", "none"] = parameter(
        Label(
            "Apply the terrain correction where given, also leave stations without one empty, "
            "or apply none",
            "Aplicar la corrección topográfica donde la haya, dejar además vacías las estaciones "
            "sin ella, o no aplicarla",
        ),
        default="given",
    )
    atmosphere: bool = parameter(
        Label("Apply the atmospheric correction", "Aplicar la corrección atmosférica"),
        default=False,
    )
    relative: bool = parameter(
        Label(
            "Give relative stations (CP 2) anomalies, whose zero is arbitrary",
            "Calcular anomalías, de origen arbitrario, en las estaciones relativas (CP 2)",
        ),
        default=False,
    )
    input_density_g_cm3: float | None = parameter(
        Label("Density of the fields BOUGUER and TC", "Densidad de los campos BOUGUER y TC"),
        default=None,
        unit="g/cm³",
        valid=DENSITY_RANGE_G_CM3,
        option="input-density",
    )


def run(run: Run, given: Parameters) -> None:
    stations = _read(run, given)
    observed, height = fields.observed_mgal(stations), stations.numbers("COORZ")
    relative, terrain = fields.is_relative(stations), _terrain_267_mgal(stations, given)
    lacks_terrain = np.isnan(terrain)
    normal, free_air, bouguer = _reduce(stations, observed, terrain, given)
    standard = _reduce(stations, observed, terrain, Parameters())[2]
    warn_of_rows(
        run,
        stations,
        ~relative & (np.abs(standard - stations.numbers("A1")) > DISAGREEMENT_MGAL),
        _("The new A1 is over {limit} mGal from the input's.").format(limit=DISAGREEMENT_MGAL),
    )
    unobserved = np.isnan(standard)
    bouguer = np.where(
        unobserved, _from_anomaly(run, stations, unobserved, terrain, given), bouguer
    )
    standard = np.where(unobserved, stations.numbers("A1"), standard)
    if np.isnan(bouguer).all():
        stations.require("COORZ", *(["G"] if stations.has("COORZ") else []))
    text = _("Some stations lack height or gravity, and have no anomaly.")
    warn_of_rows(run, stations, np.isnan(bouguer), text)

    unusual = (standard < USUAL_ANOMALY_MGAL[0]) | (standard > USUAL_ANOMALY_MGAL[1])
    text = _("Some anomalies are too large to be real. Check the axes, the CRS and the units.")
    warn_of_rows(run, stations, unusual & ~relative, text)

    sunken = height < input_checks.LOWEST_LAND_M
    free_air[sunken] = bouguer[sunken] = standard[sunken & ~unobserved] = np.nan
    text = _("No land lies so low, and there is no marine reduction: these have no anomaly.")
    warn_of_rows(run, stations, sunken, text)

    standard[relative] = np.nan
    if given.relative:
        text = _("The anomalies of relative stations have an arbitrary zero, and no A1.")
    else:
        free_air[relative] = bouguer[relative] = np.nan
        text = _("Relative stations (CP 2) have no absolute anomaly. --relative gives them one.")
    warn_of_rows(run, stations, relative, text)
    if given.terrain == "required":
        bouguer[lacks_terrain] = standard[lacks_terrain] = np.nan
        text = _("Stations without a terrain correction were left empty.")
        warn_of_rows(run, stations, lacks_terrain, text)
    elif given.terrain == "given" and not lacks_terrain.all():
        text = _("Only some stations have a terrain correction. --terrain required omits the rest.")
        warn_of_rows(run, stations, lacks_terrain & ~np.isnan(bouguer), text)
    if np.isnan(bouguer).all():
        raise stations.table.source.error(_("No station has an anomaly."), " ".join(run.warnings))
    if given.normal == "1930":
        run.warn(
            _("A1 and GRABS take gravity as IGSN71. On the Potsdam datum it is 14 mGal higher.")
        )

    # A1 is always written, even empty: otherwise ingest would take bouguer_mgal for it.
    documented = {
        "COORZ": height,
        "GRABS": rounded(observed - GRABS_OFFSET_MGAL),
        "CORTT267": rounded(terrain),
    }
    added = {name: each for name, each in documented.items() if not np.isnan(each).all()}
    anomalies = {"normal_mgal": normal, "free_air_mgal": free_air, "bouguer_mgal": bouguer}
    added |= {name: rounded(each) for name, each in (anomalies | {"A1": standard}).items()}
    added["reduction_density_g_cm3"] = np.full(len(stations), given.density_g_cm3)
    codes = {"CP": with_code(stations, fields.RELATIVE_GRAVITY_CODE, relative)}
    options = write_stations(
        run, "bouguer.csv", stations, added | (codes if relative.any() else {})
    )
    options = replace(options, columns=options.columns | {"G": ""})
    if "GRABS" in added or not np.isnan(standard).all():
        run.draft = Draft("gravity", ("bouguer.csv",), options)
    label = _("Bouguer anomaly at {density:g} g/cm³ (mGal)").format(density=given.density_g_cm3)
    draw_stations(run, "bouguer.png", stations.lon, stations.lat, bouguer, label)
    run.summary = {
        "stations": len(stations),
        "stations_with_anomaly": int((~np.isnan(bouguer)).sum()),
        "bouguer_min_mgal": float(np.nanmin(bouguer)),
        "bouguer_max_mgal": float(np.nanmax(bouguer)),
    }


def _read(run: Run, given: Parameters) -> Readings:
    wanted = [*fields.OBSERVATION_FIELDS, fields.STRICT_A1]
    if given.input_density_g_cm3:
        wanted += [fields.OWN_BOUGUER, fields.TC]
    elif any(run.options.columns.get(name) for name in ("BOUGUER", "TC")):
        message = _("The density of the fields BOUGUER and TC is not known.")
        raise run.sources["stations"][0].error(message, _("Give --input-density."))
    with input_checks.explaining_gravity():
        stations = read_one_table(run, "stations", wanted)
    if not any(
        stations.has(name) for name in ("G", "GRABS", "A1", "BOUGUER") if name in stations.values
    ):
        remedy = _("Give --map G=COLUMN, or --map BOUGUER=COLUMN with --input-density.")
        raise stations.table.source.error(_("No column holds gravity or an anomaly."), remedy)
    unused = input_checks.unused_terrain(stations)
    if unused and not given.input_density_g_cm3 and given.terrain != "none":
        text = _("The terrain correction in {column} was not applied. Give its --input-density.")
        run.warn(text.format(column=unused))
    if given.input_density_g_cm3 and stations.has("TC") and not unused:
        text = _("The table has two terrain corrections. {column} only fills the other's gaps.")
        run.warn(text.format(column=stations.headings["TC"]))
    input_checks.warn_of_heights(run, stations)
    return stations


def _terrain_267_mgal(stations: Readings, given: Parameters) -> Floats:
    """A TC that is older than the terrain tool's columns only fills their gaps."""
    documented = fields.terrain_267_mgal(stations)
    if not given.input_density_g_cm3:
        return documented
    own = stations.numbers("TC") * STANDARD_DENSITY_G_CM3 / given.input_density_g_cm3
    return np.where(np.isnan(documented), own, documented)


def _reduce(
    stations: Readings, observed: Floats, terrain_267: Floats, given: Parameters
) -> tuple[Floats, Floats, Floats]:
    """Normal gravity, and the free-air and Bouguer anomalies."""
    height, density = stations.numbers("COORZ"), given.density_g_cm3
    normal = reduction.normal_gravity(stations.lat, given.normal)
    latitude = stations.lat if given.free_air == "second-order" else None
    free_air = observed - normal + reduction.free_air_correction(height, latitude)
    if given.atmosphere:
        free_air += reduction.atmospheric_correction(height)
    slab = reduction.slab_correction if given.slab == "flat" else reduction.cap_correction
    bouguer = free_air - slab(height, density)
    if given.terrain != "none":
        bouguer += np.nan_to_num(terrain_267) * density / STANDARD_DENSITY_G_CM3
    return normal, free_air, bouguer


def _from_anomaly(
    run: Run, stations: Readings, rows: np.ndarray, terrain_267: Floats, given: Parameters
) -> Floats:
    """For stations without observed gravity: the input's anomaly at the new density."""
    anomaly, density = stations.numbers("A1"), STANDARD_DENSITY_G_CM3
    heading, own = stations.headings.get("A1", ""), np.full(len(stations), np.nan)
    if given.input_density_g_cm3 and stations.has("BOUGUER"):
        anomaly, density = stations.numbers("BOUGUER"), given.input_density_g_cm3
        heading, own = stations.headings["BOUGUER"], stations.numbers("TC")
        text = _("BOUGUER gives no A1, because the normal gravity behind it is not known.")
        warn_of_rows(run, stations, rows & np.isnan(stations.numbers("A1")), text)
    conventions = replace(given, density_g_cm3=0, input_density_g_cm3=None, relative=False)
    if (
        replace(conventions, terrain="given") != Parameters(density_g_cm3=0)
        or given.terrain == "none"
    ):
        text = _("Without observed gravity, only the density of an anomaly was changed.")
        warn_of_rows(run, stations, rows & ~np.isnan(anomaly), text)
    terrain = fields.terrain_within_mgal(heading, own, terrain_267, density)
    height = stations.numbers("COORZ")
    changed = reduction.change_density(anomaly, height, density, given.density_g_cm3, terrain)
    if not fields.is_simple(heading):
        text = _("{column} was taken to hold its terrain correction already, so none was added.")
        corrected = rows & ~np.isnan(changed + terrain_267)
        warn_of_rows(run, stations, corrected, text.format(column=heading))
    elif given.terrain != "none":
        changed = (
            changed + np.nan_to_num(terrain_267) * given.density_g_cm3 / STANDARD_DENSITY_G_CM3
        )
    return changed


TOOL = Tool(
    slug="bouguer",
    title=Label("Bouguer anomaly", "Anomalía de Bouguer"),
    summary=Label(
        "Reduces observed gravity to free-air and Bouguer anomalies, or changes their density.",
        "Reduce la gravedad observada a anomalías de aire libre y Bouguer, o cambia su densidad.",
    ),
    inputs=[Input("stations", Label("Gravity stations", "Estaciones"), themes=("gravity",))],
    parameters=Parameters,
    outputs={
        "bouguer.csv": Label(
            "the stations with their anomalies; A1 is always GRS80 at 2.67",
            "las estaciones con sus anomalías; A1 es siempre GRS80 con 2,67",
        ),
        "bouguer.png": Label("map of the stations", "mapa de las estaciones"),
    },
    run=run,
    fields=(*fields.OBSERVATION_FIELDS, fields.STRICT_A1, fields.OWN_BOUGUER, fields.TC),
)
