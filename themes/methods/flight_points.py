"""Magnetic and radiometric readings along the lines of an airborne survey."""

from functools import partial

from themes import common_fields as common
from themes.fields import Field, Kind, Label
from themes.record_model import record_model
from themes.shared.radiometrics import refuse_counts
from themes.theme import CrsRule, Symbol, Theme

_height = partial(Field, kind=Kind.NUMBER, unit="m", valid=(-1000, 30_000))

LINEA = Field(
    "LINEA",
    Kind.TEXT,
    Label("Flight line", "Línea de vuelo"),
    aliases="line flight_line linea_de_vuelo linea_vuelo fltline line_no line_number line_id "
    "line_and_segment line_name",
)
SHAPEFILE = (
    common.ID,
    common.IDTR,
    Field("VUELO", Kind.TEXT, Label("Survey", "Vuelo"), fallback="dataset__campaign__name"),
    LINEA,
    common.XLON,
    common.YLAT,
    common.MAG,
    common.POT,
    common.THO,
    common.URA,
    common.TOT,
    _height(
        "RAD",
        label=Label("Height by radar", "Altura por radar"),
        aliases="valu_rad radar rad_alt radar_alt radar_altitude radar_altimeter ralt "
        "altura_radar radioaltimetro clearance terrain_clearance agl height_agl",
        loose_aliases="height altura altitude_agl altitude_m_agl",
        unless=common.ABOVE_SEA,
        namesake_beside="cps counts cuentas",  # radioactivity
        typical=(0, 1000),
    ),
    _height(
        "BAR",
        label=Label("Height by barometer", "Altura barométrica"),
        aliases="valu_bar baro baro_alt bar_alt balt barometric_altitude altura_barometrica",
    ),
    _height(
        "GPS",
        label=Label("Height by GPS", "Altura por GPS"),
        aliases="valu_gps gps_alt gps_ht gps_height gps_altitude gps_z altura_gps altitud_gps "
        "gps_elev gps_elevation galt",
        loose_aliases="alt altitude altitud height_orthometric height_ellipsoidal mslhgt "
        "height_asl height_m_asl height_msl geometry_z",
        unless=common.ABOVE_GROUND,
    ),
    common.FECHA,
)
TABLE = (*SHAPEFILE, common.NH50K, common.NOMBRE_H50K, common.NH200K)

THEME = Theme(
    slug="flight-points",
    title=Label("Airborne magnetics and radiometrics", "Magnetometría y radiometría: vuelos"),
    rank=20,
    model=record_model("FlightPoint", TABLE, partitioned=True),
    limit=100_000,
    crs=CrsRule(4326),
    symbol=Symbol("circle", "#542788", "MAG"),
    table=TABLE,
    shapefile=SHAPEFILE,
    check=refuse_counts,
    line_name=LINEA,
    grid_values=tuple(each for each in SHAPEFILE if each.measured or each.unit == "m"),
)
