from django.db.models import Case, Q, TextField, Value, When
from django.db.models.functions import Cast, Concat

from formats.seismic.navigation import Numbering
from themes.fields import Field, Kind, Label
from themes.site import current_site

MAX_CODE = 99_999
YES, NO = "SI", "--"

COD_LINEA = Field(
    "COD_LINEA",
    Kind.INTEGER,
    Label("Line code", "Código de la línea"),
    valid=(1, MAX_CODE),
    aliases="code_line line_code codigo_linea",
)
LINEA = Field(
    "LINEA",
    Kind.TEXT,
    Label("Line", "Línea"),
    aliases="name_line line line_name nombre_linea nombre name",
)
_NUMBER = "(?:no|num|number|numero|n)?"
NUMBERINGS: dict[Numbering, str] = {
    "shot": f"{_NUMBER}(?:shotpoint|shot|sp|vp|pt|pv|(?:puntode)?(?:tiro|disparo)){_NUMBER}",
    "cdp": f"(?:cdp|cmp|cpd){_NUMBER}",
    "trace": f"(?:trace|traza){_NUMBER}",
    "unknown": f"(?:station|estacion|point|punto|estaca|fix){_NUMBER}",
}
SHOT_POINT = Field(
    "SP",
    Kind.NUMBER,
    Label("Shot point", "Punto de tiro"),
    patterns=tuple(NUMBERINGS.values()),
    unless=r"[/_]s(e[cg])?\b|\bmv\b",
)
CAMPANA = Field(
    "CAMPAÑA",
    Kind.TEXT,
    Label("Campaign", "Campaña"),
    aliases="trabajo survey_name",
    fallback="dataset__campaign__name",
)


def download_link(
    name: str, label: Label, slug: str, linked: str, flag: Field | None = None
) -> Field:
    """The address of one of `Native.linked`, where `flag` says that the record has it. A portal
    without a public address gives the path of all the record's files."""
    site, theme = current_site(), f"/api/v1/themes/{slug}"
    dataset, record = Cast("dataset_id", TextField()), Cast("id", TextField())
    parts = (
        (Value(site.url(f"{theme}/records/")), record, Value(f"/linked/{linked}/"))
        if site.address
        else (Value(f"{theme}/download.native.zip?dataset="), dataset, Value("&ids="), record)
    )
    link = Concat(*parts, output_field=TextField())
    lookup = Case(When(Q((flag.column, YES)), then=link)) if flag else link
    return Field(name, Kind.TEXT, label, lookup=lookup)
