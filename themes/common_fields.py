"""Fields that several themes share."""

import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Func, TextField

from formats.text.headings import heading_key
from formats.text.numbers import as_text
from geodesy.sheets import SERIES_WORDS
from themes.fields import Field, Kind, Label

# In the heading or the unit of a height.
ABOVE_GROUND, ABOVE_SEA = r"a\.?g\.?l\b", r"(a\.?m?\.?s\.?l|s\.?n\.?m)\b"

ID = Field("ID", Kind.INTEGER, Label("Identifier", "Identificador"), lookup="id")
IDTR = Field(
    "IDTR",
    Kind.INTEGER,
    Label("Campaign number", "Número de campaña"),
    lookup="dataset__campaign_id",
    aliases="idtrabajo code_trab",
)
EPSG = Field(
    "EPSG",
    Kind.INTEGER,
    Label("EPSG code of the coordinates", "Código EPSG de las coordenadas"),
    lookup="dataset__epsg",
    aliases="srid",
)
SOURCE_ID = Field(
    "SOURCE_ID",
    Kind.TEXT,
    Label("Identifier in the source", "Identificador en el origen"),
    aliases="id station estacion station_id ga_station stn punto point sample sample_id muestra "
    "fid fiducial codigo name nombre",
)
TRABAJO = Field(
    "TRABAJO", Kind.TEXT, Label("Campaign", "Campaña"), fallback="dataset__campaign__name"
)
NOMBRE = Field("NOMBRE", Kind.TEXT, Label("Name", "Nombre"), aliases="name")
TITULO = Field(
    "TITULO",
    Kind.TEXT,
    Label("Report title", "Título del informe"),
    fallback="dataset__campaign__title",
)
FECHA = Field(
    "FECHA", Kind.DATE, Label("Date", "Fecha"), aliases="date flight_date sample_date fecha_muestra"
)

COORX = Field("COORX", Kind.NUMBER, Label("Easting", "Coordenada X"), unit="m", lookup="x")
COORY = Field("COORY", Kind.NUMBER, Label("Northing", "Coordenada Y"), unit="m", lookup="y")
XLON = Field("XLON", Kind.NUMBER, Label("Longitude", "Longitud"), unit="°", lookup="x")
YLAT = Field("YLAT", Kind.NUMBER, Label("Latitude", "Latitud"), unit="°", lookup="y")
HEIGHT_NAMES = (
    "cota cota_ortometrica altura_ortometrica altitud elevacion elevation elev orthometric_height "
    "height_orthometric height_sea_level ahd altitude station_elev station_elevation "
    "ground_elevation gnd_elev ortho_ht ortho_height"
)
ELEVATION = Field(
    "COORZ",
    Kind.NUMBER,
    Label("Elevation", "Cota"),
    unit="m",
    valid=(-11_000, 9000),
    aliases=f"z coorz coord_z {HEIGHT_NAMES}",
    patterns=(
        r"(utm|coord?|coordenada|cdp|cmp|sp|shot|source)*(z|elev(ation|acion)?|cota|altitude?)m?",
    ),
    unless=ABOVE_GROUND,
)
EXTENT = tuple(
    Field(name, Kind.NUMBER, label, unit="m", lookup=lookup)
    for name, label, lookup in (
        ("COORX_MIN", Label("Least easting", "Coordenada X mínima"), "x_min"),
        ("COORY_MIN", Label("Least northing", "Coordenada Y mínima"), "y_min"),
        ("COORX_MAX", Label("Greatest easting", "Coordenada X máxima"), "x_max"),
        ("COORY_MAX", Label("Greatest northing", "Coordenada Y máxima"), "y_max"),
    )
)


def _sheet_number(cells: pa.Array) -> pa.Array:
    """The integer of 571B or H-938. 0 is no sheet."""
    written = rf"(?i)^{SERIES_WORDS}(\d+)(?:[ -]?b(?:is)?|/\d+)?$"
    number = pc.replace_substring_regex(as_text(cells), written, r"\1")
    return pc.if_else(pc.match_substring_regex(number, r"^0+([.,]0*)?$"), None, number)


NH50K = Field(
    "NH50K",
    Kind.INTEGER,
    Label("1:50,000 sheet", "Hoja 1:50.000"),
    valid=(1, 1111),
    aliases="code_h50 h50 hoja50 hoja_50000 mtn50",
    tidy=_sheet_number,
)
NOMBRE_H50K = Field(
    "NOMBRE_H50K",
    Kind.TEXT,
    Label("1:50,000 sheet name", "Nombre de la hoja 1:50.000"),
    # Looking the name up in one object costs less than a join.
    fallback=Func(
        "sheet_id",
        template="((SELECT jsonb_object_agg(label, name) FROM themes_sheet) ->> %(expressions)s)",
        output_field=TextField(),
    ),
)
NH200K = Field(
    "NH200K",
    Kind.INTEGER,
    Label("1:200,000 sheet", "Hoja 1:200.000"),
    valid=(1, 200),
    aliases="code_h200 h200 hoja200 hoja_200000",
)

MAG = Field(
    "MAG",
    Kind.NUMBER,
    Label("Magnetic field, total or anomaly", "Campo magnético, total o anomalía"),
    unit="nT",
    valid=(-100_000, 250_000),
    measured=True,
    typical=(20_000, 250_000),  # a total field comes before an anomaly
    looks_like=r"^(?!igrf\b|.*(base|diurn|grad|vd|sus|dec|inc|image|corr(ection)?\b|noise|flux))"
    r".*(mag|tmi| nt$)",
    aliases="valu_mag tmi_final mag_final magfin mag_awags_levelled mag_microlevelled mag_mlev "
    "tmi_mlev tmi_levelled tmi_leveled tmi_lev mag_tie_levelled mag_lev mag_level mag_levelled "
    "mag_leveled tmi total_field total_magnetic_intensity total_magnetic_field campo_total "
    "campo_magnetico campo_magnetico_total cmt magnetic_field mag_tmi totmag total_field_anomaly "
    "magnetic_anomaly anomalia_magnetica mag_anom mag_anomaly tfa rmf rmi mag_res resmag magcomp "
    "magnetics",
    loose_aliases="anomaly anomalia mag_filt mag_raw raw_mag maguncmp tmi_raw raw_tmi",
)
POT = Field(
    "POT",
    Kind.NUMBER,
    Label("Potassium", "Potasio"),
    unit="%",
    valid=(-10, 100),  # stripping leaves small negative values in real surveys
    measured=True,
    aliases="valu_pot potfin k_final k_cor k_corr potasio potassium app_k k",
)
THO = Field(
    "THO",
    Kind.NUMBER,
    Label("Thorium", "Torio"),
    unit="cps",
    valid=(-1000, 10_000_000),
    measured=True,
    aliases="valu_tho thofin th_final th_cor th_corr torio thorium th eth",
)
URA = Field(
    "URA",
    Kind.NUMBER,
    Label("Uranium", "Uranio"),
    unit="ppm",
    valid=(-100, 1_000_000),
    measured=True,
    aliases="valu_ura urafin u_final u_cor u_corr uranio uranium app_u eu u",
)
TOT = Field(
    "TOT",
    Kind.NUMBER,
    Label("Total count", "Cuentas totales"),
    unit="cps",
    valid=(-10_000, 100_000_000),
    measured=True,
    aliases="valu_tot cuentas_totales total_count total_counts totfin tc_final",
    loose_aliases="tc",
)


def is_id_heading(heading: str | None) -> bool:
    """As the portal's downloads head their own IDs."""
    return heading_key(heading or "") == heading_key(ID.name)
