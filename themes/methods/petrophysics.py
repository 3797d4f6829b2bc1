"""Laboratory measurements on rock samples."""

import math
from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from themes import common_fields
from themes.columns.sample import Sample
from themes.common_fields import COORX, COORY, ID, IDTR, NH50K, NH200K, NOMBRE_H50K, TITULO
from themes.fields import Field, Kind, Label
from themes.record_model import record_model
from themes.theme import CrsRule, Symbol, Theme

CHEMISTRY = "sio2 tio2 al2o3 mgo cao na2o rb zr zn"
ONE_SI_MICRO_CGS = 1e6 / (4 * math.pi)


def _density(name: str, label: Label, aliases: str, loose_aliases: str = "") -> Field:
    return Field(
        name,
        Kind.NUMBER,
        label,
        unit="g/cm³",
        valid=(0.1, 25),
        measured=True,
        aliases=aliases,
        loose_aliases=loose_aliases,
    )


M = Field(
    "M",
    Kind.INTEGER,
    Label("Sample number", "Número de muestra"),
    aliases="muestra n_muestra num_muestra sample sample_no sample_number sample_id rpc",
)
PROPERTIES = (
    _density(
        "DR",
        Label("Grain density", "Densidad real"),
        "valu_dr densidad_real dens_real grain_density rho_grain particle_density",
    ),
    _density(
        "DA",
        Label("Bulk density", "Densidad aparente"),
        "valu_da densidad_aparente dry_bulk_density dry_density densidad_seca rho_dry bulk_density "
        "dens_aparente dbd",
        loose_aliases="densidad density dens rho saturated_bulk_density saturated_density "
        "wet_density sbd",
    ),
    Field(
        "AB",
        Kind.NUMBER,
        Label("Absorption coefficient", "Coeficiente de absorción"),
        unit="%",
        valid=(0, 1000),  # by mass, so pumice passes 100
        measured=True,
        aliases="valu_ab absorcion coeficiente_de_absorcion absorption water_absorption",
        namesake_beside=f"{CHEMISTRY} an or qz",  # albite
        typical=(0, 20),
    ),
    Field(
        "PO",
        Kind.NUMBER,
        Label("Porosity", "Porosidad"),
        unit="%",
        valid=(0, 100),
        measured=True,
        unit_if_small="fraction",
        aliases="valu_po porosidad porosity poro",
    ),
    _density(
        "DRH",
        Label("Grain density by pycnometer", "Densidad real con picnómetro"),
        "valu_drh densidad_helio densidad_real_helio helium_density pycnometer_density",
    ),
    Field(
        "V",
        Kind.NUMBER,
        Label("Sonic velocity", "Velocidad sónica"),
        unit="m/s",
        valid=(50, 20_000),
        measured=True,
        aliases="valu_v velocidad_sonica vp p_velocity p_wave_velocity sonic_velocity",
        loose_aliases="velocidad velocity",
        namesake_beside=CHEMISTRY,  # vanadium
    ),
    Field(
        "K",
        Kind.NUMBER,
        Label("Magnetic susceptibility", "Susceptibilidad magnética"),
        unit="10⁻⁶ cgs",
        valid=(-10_000, 10_000_000),
        measured=True,
        unit_if_small="SI",
        aliases="valu_k susceptibilidad_magnetica susceptibilidad magnetic_susceptibility "
        "susc_magnetica susc_mag suscept mag_susc "
        "susceptibility mag_sus susc sus volume_susceptibility",
        loose_aliases="ms kappa",
        namesake_beside=CHEMISTRY,  # potassium
    ),
    Field(
        "LL1",
        Kind.TEXT,
        Label("Lithology", "Litología"),
        aliases="valu_ll1 litologia lithology tipo_de_roca rock_type roca rock",
    ),
    Field(
        "LL2",
        Kind.TEXT,
        Label("Remarks on the lithology", "Observaciones de la litología"),
        aliases="valu_ll2 observaciones descripcion description remarks comments notas notes",
    ),
)
# In this theme TRABAJO is the report's title.
TRABAJO = replace(common_fields.TRABAJO, label=TITULO.label, stands_for=TITULO)
FECHA = replace(common_fields.FECHA, day_first=True)


def check(sample: Sample) -> Iterator[str]:
    if sample.mostly_above("K", ONE_SI_MICRO_CGS):
        text = _(
            "{column} is mostly above 1 SI, as only iron ore is. Check its unit, or give --unit."
        )
        yield sample.mapping.matches["K"].fill(text)


TABLE = (ID, IDTR, M, COORX, COORY, *PROPERTIES, FECHA, NH50K, NOMBRE_H50K, NH200K, TITULO)

THEME = Theme(
    slug="petrophysics",
    title=Label("Petrophysics", "Petrofísica"),
    rank=40,
    model=record_model("RockSample", (*TABLE, TRABAJO)),
    limit=10_000,
    crs=CrsRule(25830),
    symbol=Symbol("diamond", "#8c510a"),
    table=TABLE,
    record_name=M,
    shapefile=(ID, IDTR, TRABAJO, M, COORX, COORY, *PROPERTIES, FECHA, NH50K),
    check=check,
)
