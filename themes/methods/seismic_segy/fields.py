"""The documented columns, and the names of a section's tables and files."""

from themes.common_fields import ID, IDTR
from themes.fields import Field, Kind, Label
from themes.shared.seismic.fields import CAMPANA, COD_LINEA, LINEA, download_link

SLUG = "seismic-segy"
TRACES, SHOTS = "traces", "shots"
DATA, NAVIGATION, SCAN, MODEL = "data", "navigation", "scan", "pdf3d"

PDF3D = Field("PDF3D", Kind.TEXT, Label("Has a PDF3D (SI or --)", "PDF3D disponible (SI o --)"))

TABLE = (
    ID,
    Field("COD_ZONA", Kind.TEXT, Label("Area code", "Código de la zona")),
    COD_LINEA,
    LINEA,
    IDTR,
    CAMPANA,
    Field(
        "AÑO_SEG-Y",
        Kind.INTEGER,
        Label("Year the SEG-Y was made", "Año de obtención del SEG-Y"),
        valid=(1950, 2200),
        aliases="year_segy segy_year",
        loose_aliases="año year",
    ),
    PDF3D,
    download_link(
        "SEC_SEG-Y", Label("Link to the SEG-Y file", "Enlace al archivo SEG-Y"), SLUG, "segy"
    ),
    download_link(
        "FICH_PDF3D", Label("Link to the PDF3D", "Enlace al PDF3D"), SLUG, "pdf3d", PDF3D
    ),
)
