"""What `ground-mag` reads. Each input has its own names, so that --map can tell them apart."""

from dataclasses import replace

from themes.common_fields import FECHA, MAG
from themes.fields import Field, Kind, Label

CORRECTION_RANGE_NT = (-20_000, 20_000)


def _field_nt(name: str, label: Label, aliases: str, valid: tuple[float, float] | None) -> Field:
    return Field(name, Kind.NUMBER, label, unit="nT", valid=valid, aliases=aliases)


def _renamed(field: Field, name: str, label: Label) -> Field:
    return replace(field, name=name, label=label, aliases=f"{field.name.lower()} {field.aliases}")


STATION = Field(
    "STATION",
    Kind.TEXT,
    Label("Station", "Estación"),
    aliases="estacion station_id stn sta est punto point name nombre source_id id",
)
LINE = Field("LINE", Kind.TEXT, Label("Profile", "Perfil"), aliases="linea profile perfil")
TIME = Field(
    "TIME",
    Kind.TEXT,
    Label("Time, with or without its date", "Hora, con o sin fecha"),
    aliases="hora datetime timestamp fecha_hora time_utc utc hour hora_utc utc_time hora_local "
    "local_time gps_time",
)
READING = replace(
    MAG,
    label=Label("Reading", "Lectura"),
    aliases=f"reading lectura mag_raw raw_mag field nt {MAG.aliases}",
    loose_aliases=f"{MAG.loose_aliases} f value valor",
)
ELEVATION = Field(
    "ELEVATION",
    Kind.NUMBER,
    Label("Elevation", "Cota"),
    unit="m",
    valid=(-11_000, 30_000),
    aliases="elev cota altitud altitude alt coorz z",
    loose_aliases="height altura",  # often the sensor's, above the ground
)
DISTANCE = Field(
    "DISTANCE",
    Kind.NUMBER,
    Label("Distance along the profile", "Distancia en el perfil"),
    unit="m",
    aliases="distancia dist chainage",
    loose_aliases="x position",
)
DIURNAL, SECULAR, DRIFT, CLOSURE = (
    _field_nt(name, Label(english, spanish), aliases, CORRECTION_RANGE_NT)
    for name, english, spanish, aliases in (
        (
            "DIURNAL",
            "Diurnal correction",
            "Corrección diurna",
            "diurnal_correction var_hor variacion_horaria diurna correccion_diurna",
        ),
        (
            "SECULAR",
            "Secular correction",
            "Corrección secular",
            "secular_correction monthly monthly_correction corr_mens mensual correccion_mensual",
        ),
        (
            "DRIFT",
            "Drift correction",
            "Corrección por deriva",
            "drift_correction deriva corr_deriva correccion_por_deriva",
        ),
        (
            "CLOSURE",
            "Closure correction",
            "Compensación por cierre",
            "closure_correction cierre comp_por_cierre_base compensacion_por_cierre",
        ),
    )
)
REGIONAL = _field_nt(
    "REGIONAL",
    Label("Regional field", "Valor regional"),
    "valor_regional regional_field",
    MAG.valid,
)
KNOWN = _field_nt(
    "KNOWN",
    Label("Known total at a tie", "Total conocido en un amarre"),
    "known_value tie_value conocido",
    MAG.valid,
)
LOCAL_AXES = (
    Field(
        "X", Kind.NUMBER, Label("Easting", "Coordenada X"), unit="m", aliases="east easting este"
    ),
    Field(
        "Y",
        Kind.NUMBER,
        Label("Northing", "Coordenada Y"),
        unit="m",
        aliases="north northing norte",
    ),
)
CORRECTIONS = (DIURNAL, SECULAR, DRIFT, CLOSURE)
OF_READINGS = (
    STATION,
    LINE,
    FECHA,
    TIME,
    READING,
    ELEVATION,
    DISTANCE,
    *CORRECTIONS,
    REGIONAL,
    KNOWN,
)

BASE_DATE = _renamed(FECHA, "BASE_FECHA", Label("Date at the base", "Fecha en la base"))
BASE_TIME = _renamed(TIME, "BASE_TIME", Label("Time at the base", "Hora en la base"))
BASE_MAG = replace(
    READING,
    name="BASE_MAG",
    label=Label("Reading at the base", "Lectura en la base"),
    aliases=f"base base_reading mag_base lectura_base mag {READING.aliases}",
)
TIE_LINE = _renamed(LINE, "TIE_LINE", Label("Profile of a tie", "Perfil de un amarre"))
TIE_STATION = _renamed(STATION, "TIE_STATION", Label("Tie station", "Estación de amarre"))
TIE_TOTAL = replace(
    KNOWN,
    aliases=f"{KNOWN.aliases} total intensidad_total_corregida total_field tmi mag value valor",
)
TABLE_STATION = _renamed(
    STATION, "REGIONAL_STATION", Label("Station of the regional", "Estación del regional")
)
TABLE_LINE = _renamed(
    LINE, "REGIONAL_LINE", Label("Profile of the regional", "Perfil del regional")
)
TABLE_VALUE = replace(REGIONAL, aliases=f"{REGIONAL.aliases} total total_field tmi mag value valor")

ALL = (
    *OF_READINGS,
    BASE_DATE,
    BASE_TIME,
    BASE_MAG,
    TIE_STATION,
    TIE_LINE,
    TABLE_STATION,
    TABLE_LINE,
)
