"""The fields of a well log. Those of the ~Well section keep its mnemonics."""

from themes.common_fields import COORX, COORY, FECHA, ID, IDTR, NH50K, TRABAJO
from themes.fields import Field, Kind, Label
from themes.shared.wells.fields import CURVAS, NOMBRE, PROF_FIN, PROF_INI

MAX_CODE = 99_999_999

COD_SONDEO = Field(
    "COD_SONDEO", Kind.INTEGER, Label("Well code", "Código de sondeo"), valid=(1, MAX_CODE)
)
RUN = Field("RUN", Kind.INTEGER, Label("Run", "Pasada"), valid=(0, MAX_CODE))
COORZ = Field(
    "COORZ",
    Kind.NUMBER,
    Label("Altitude of the well", "Altitud del sondeo"),
    unit="m",
    valid=(-11_000, 9000),
    aliases="z cota altitud altitude elevacion elevation",
)
PASO = Field("PASO", Kind.NUMBER, Label("Step, 0 if it varies", "Intervalo, 0 si varía"), unit="m")
ESCANEOS = Field("ESCANEOS", Kind.INTEGER, Label("Scanned logs", "Registros escaneados"))
FLD = Field("FLD", Kind.TEXT, Label("Area", "Área"), aliases="area")
LOC = Field("LOC", Kind.TEXT, Label("Locality", "Localización"), aliases="localizacion localidad")
PROV = Field("PROV", Kind.TEXT, Label("Province", "Provincia"), aliases="provincia province")
COMP = Field("COMP", Kind.TEXT, Label("Company", "Realizador"), aliases="empresa company")
CUSTOMER = Field("CUSTOMER", Kind.TEXT, Label("Client", "Cliente"), aliases="cliente client")
ORIGIN = Field("ORIGIN", Kind.TEXT, Label("Origin", "Origen"), aliases="origen")

TABLE = (
    *(ID, IDTR, TRABAJO, NOMBRE, COORX, COORY, NH50K),
    *(COD_SONDEO, RUN, COORZ, FECHA, PROF_INI, PROF_FIN, PASO, CURVAS, ESCANEOS),
)
DETAILS = (FLD, LOC, PROV, COMP, CUSTOMER, ORIGIN)
