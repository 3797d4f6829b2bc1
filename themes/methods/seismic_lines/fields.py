"""The documented columns, with the attributes and code lists of EUROSEISMIC."""

import pyarrow as pa
import pyarrow.compute as pc

from formats.text.headings import heading_key
from themes.columns.sample import Values
from themes.common_fields import EXTENT, ID, IDTR
from themes.fields import Field, Kind, Label
from themes.shared.seismic.fields import CAMPANA, COD_LINEA, LINEA, download_link

SLUG = "seismic-lines"
EQUIPMENT = (
    "Airgun",
    "Watergun",
    "Sparker",
    "Boomer",
    "Pinger",
    "Single beam echo sounder",
    "Multibeam echo sounder",
    "Side-scan sonar",
    "Chirp",
    "Parametric",
    "Gravity meter",
    "Magnetometer",
    "Refraction",
    "Unknown",
)
FREQUENCIES = ("<10 Hz", "10 – 150 Hz", "150 Hz – 1 kHz", "1 – 10 kHz", ">10 kHz")
CHANNELS = ("3D multi-channel", "2D multi-channel", "Single channel")


def _coded(name: str, en: str, es: str, meanings: tuple[str, ...]) -> Field:
    codes = ", ".join(f"{code} {meaning}" for code, meaning in enumerate(meanings, 1))
    label = Label(f"{en}: {codes}", f"{es}: {codes}")
    return Field(name, Kind.INTEGER, label, valid=(1, len(meanings)))


def _text(name: str, en: str, es: str, aliases: str = "") -> Field:
    return Field(name, Kind.TEXT, Label(en, es), aliases=aliases)


CODE_EQUI = _coded("CODE_EQUI", "Equipment", "Equipo", EQUIPMENT)
CODE_FREC = _coded("CODE_FREC", "Frequency", "Frecuencia", FREQUENCIES)
CODE_CHAN = _coded("CODE_CHAN", "Channels", "Canales", CHANNELS)
# A table may give these by their code or in words.
WORDED = {
    _text("IDEQUIPO", "Equipment", "Equipo", "equipo equipment"): (CODE_EQUI, EQUIPMENT),
    _text("IDFRECUENCIA", "Frequency", "Frecuencia", "frecuencia frequency"): (
        CODE_FREC,
        FREQUENCIES,
    ),
    _text("IDCANALES", "Channels", "Canales", "canales channels"): (CODE_CHAN, CHANNELS),
}
YEAR_LINE = _text("YEAR_LINE", "Year of the line", "Año de la línea", "año anio year")
POIN_TYPE = _text(
    "POIN_TYPE",
    "Kind of point: G geophone, U CDP, V vibrator, S shot point",
    "Tipo de punto: G geófono, U CDP, V vibro, S punto de tiro",
    "tipo point_type",
)
SECCION = _text("SECCION", "Has a scanned section (SI or --)", "Sección disponible (SI o --)")
AD_PROC = _text(
    "AD_PROC",
    "Positions of: A acquisition, P processing",
    "Posicionamiento de: A adquisición, P procesado",
)

TABLE = (
    ID,
    COD_LINEA,
    IDTR,
    LINEA,
    *EXTENT,
    CODE_EQUI,
    CODE_FREC,
    CODE_CHAN,
    _text("PROC_TYPE", "Provenance code", "Código de procedencia", "procedencia"),
    CAMPANA,
    YEAR_LINE,
    POIN_TYPE,
    _text(
        "VALU_SITU", "Setting: Tierra, Mar or Mixta", "Situación: Tierra, Mar o Mixta", "situacion"
    ),
    _text("VALU_OBSE", "Remarks", "Observaciones", "observaciones remarks comments"),
    _text("CODE_PP", "Not in use", "Sin uso"),
    _text("CODE_ZD", "Flag for 3D data", "Indicador de datos 3D"),
    SECCION,
    download_link(
        "FICH_NAV", Label("Link to the SEG-P1 file", "Enlace al fichero SEG-P1"), SLUG, "navigation"
    ),
    download_link(
        "SEC_SIS", Label("Link to the section", "Enlace a la sección"), SLUG, "scan", SECCION
    ),
)


def derive(values: Values) -> None:
    """Turn words into their codes. Any other word gets 0, which the range check refuses."""
    for worded, (coded, meanings) in WORDED.items():
        codes = {heading_key(meaning): code for code, meaning in enumerate(meanings, 1)}
        codes |= {f"{code:{width}}": code for code in codes.values() for width in ("", "02")}
        texts = values[worded.name].to_pylist()
        found = [codes.get(heading_key(text), 0) if text else None for text in texts]
        given = values[coded.name]
        values[coded.name] = pc.coalesce(given, pa.array(found, given.type))
