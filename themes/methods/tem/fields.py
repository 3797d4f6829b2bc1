"""The fields of a transient electromagnetic sounding."""

from themes.common_fields import FECHA
from themes.fields import Field, Kind, Label
from themes.shared.soundings import EQUIPO, FIRST_COLUMNS, N_PUNTOS, NFICHERO

LOOP_SIDE_M = (0.01, 100_000)

DISPOSIT = Field(
    "DISPOSIT",
    Kind.TEXT,
    Label(
        "Array: CLHZ central loop, COHZ coincident loops, FLHZ fixed transmitter",
        "Dispositivo: CLHZ bucles centrados, COHZ bucles coincidentes, FLHZ emisor fijo",
    ),
)
BUCLE_X = Field(
    "BUCLE_X",
    Kind.NUMBER,
    Label("Side of the loop along X", "Lado del bucle según X"),
    unit="m",
    valid=LOOP_SIDE_M,
)
BUCLE_Y = Field(
    "BUCLE_Y",
    Kind.NUMBER,
    Label("Side of the loop along Y", "Lado del bucle según Y"),
    unit="m",
    valid=LOOP_SIDE_M,
)
N_BARRIDOS = Field("N_BARRIDOS", Kind.INTEGER, Label("Sweeps", "Número de barridos"))
CLIENTE = Field("CLIENTE", Kind.TEXT, Label("Client", "Cliente"), aliases="client")
LOCALIDAD = Field("LOCALIDAD", Kind.TEXT, Label("Locality", "Localidad"), aliases="locality")
PROVINCIA = Field("PROVINCIA", Kind.TEXT, Label("Province", "Provincia"), aliases="province")

TABLE = (
    *FIRST_COLUMNS,
    FECHA,
    DISPOSIT,
    BUCLE_X,
    BUCLE_Y,
    N_BARRIDOS,
    N_PUNTOS,
    EQUIPO,
    CLIENTE,
    LOCALIDAD,
    PROVINCIA,
    NFICHERO,
)
