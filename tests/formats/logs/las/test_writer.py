import io

import lasio
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.logs.las import Entry, Log, Site, las_file_name, write_las
from formats.logs.las.location import locate
from formats.measurements import Series
from formats.nulls import is_usual_null
from tests.formats.logs.las.samples import columns, las_text, only_log

SITE = Site(
    name="Vinas de Eliana",
    x_m=712547,
    y_m=4382286,
    epsg=25830,
    date="1990-11-22",
    area="Vinas de Eliana",
    locality="Valencia",
    province="Valencia",
    contractor="IGT",
    client="ITGE",
    origin="ITGE",
)
# The example of section 6.12 of SIGEOF's format document, with runs of spaces as one.
DOCUMENTED = """~Version Section
VERS. 2.0: Identificador de la version LAS
WRAP. NO: Estructura de los datos
DLM . SPACE: Caracter delimitador entre datos
~Well Section
STRT.M 10.9700: Start (Inicio de las medidas)
STOP.M 10.9800: Stop (Fin de las medidas)
STEP.M 0.0050: Intervalo de medicion. Es cero si no es cte
NULL. -999.25: Valor nulo
WELL. "Vinas de Eliana": Nombre del sondeo
DATE. 22-11-1990: Fecha de realizacion del sondeo. dd-mm-yyyy
FLD . "Vinas de Eliana": Area
LOC . Valencia: Localizacion
PROV. Valencia: Provincia
X .M 712547: Coordenadas X
Y .M 4382286: Coordenadas Y
Z .M -999.25: Altitud del sondeo
GDAT. ETRS89: Datum geodesico
HZCS. "UTM 30N": Sistema de proyeccion
COMP. IGT: Realizador de la campana
CUSTOMER. ITGE: Cliente
ORIGIN. ITGE: Origen
#INICIO_LITOLOGIA
# 7=Limos
# 8=Margas
#FIN_LITOLOGIA
~Curve Section
DEPT.M : Profundidad
GR .cps : Gamma Natural
TESTD. : Descripción del testigo
~Parameter Section
TDD .M 360: Profundidad total perforada
BSFT[1].M 0 209: Profundidad inicial y final de perforación | BSIZ[1]
~A
10.9700 78.9000 -999.25
10.9750 78.9000 7.0000
10.9800 -999.25 8.0000"""


def log_of(*series, **more):
    curves = [Entry(each.name, each.unit, "", each.description) for each in series]
    return Log(list(series), curves, **more)


def in_lasio(content):
    return lasio.read(io.StringIO(content.decode("cp1252"), newline=None))


def test_the_documented_layout():
    interval = "Profundidad inicial y final de perforación | BSIZ[1]"
    log = log_of(
        Series("DEPT", np.array([10.97, 10.975, 10.98]), "m", "Profundidad"),
        Series("GR", np.array([78.9, 78.9, np.nan]), "cps", "Gamma Natural"),
        Series("TESTD", np.array([np.nan, 7, 8]), "", "Descripción del testigo"),
        lithology={7.0: "Limos", 8.0: "Margas"},
        parameters=[
            Entry("TDD", "M", "360", "Profundidad total perforada"),
            Entry("BSFT[1]", "M", "0 209", interval),
        ],
    )
    lines = write_las(log, SITE).decode("cp1252").splitlines()
    assert [" ".join(line.split()) for line in lines] == DOCUMENTED.splitlines()


def test_the_step_is_zero_where_it_varies():
    content = write_las(log_of(Series("DEPT", np.array([3.0, 2.0, 0.5]), "F")), SITE)
    well = in_lasio(content).well
    assert [well[name].value for name in ("STRT", "STOP", "STEP")] == [3, 0.5, 0]
    assert well["STRT"].unit == "FT"


def test_a_real_value_never_becomes_the_null(tmp_path):
    depth = Series("DEPT", np.array([1.0, 2.0, 3.0]), "M")
    content = write_las(log_of(depth, Series("TVDSS", np.array([-998, -999.25, np.nan]))), SITE)
    np.testing.assert_array_equal(in_lasio(content)["TVDSS"], [-998, -999.25, np.nan])
    assert columns(only_log(tmp_path, content).series)["TVDSS"] == [-998, -999.25, None]


def test_the_old_position_stays_only_as_a_comment(tmp_path):
    log = only_log(tmp_path, las_text(well="LATI. 39.5 :\nLONG. -0.5 :\nGDAT. ED50 :\nUWI. 77 :"))
    content = write_las(log, SITE)
    again = only_log(tmp_path, content)
    assert locate(again).geographic is None
    assert locate(again).projected == (712547, 4382286, "EPSG:25830", False)
    assert again.text("UWI") == "77"
    assert b"ED50" in content


def test_file_names():
    assert las_file_name("Viñas de Eliana", 37, 2) == "Vinas_de_Eliana_0037_2.las"
    assert las_file_name("../F/3-2", 12345, 1) == "F_3-2_12345_1.las"


VALUES = st.floats(allow_infinity=False).filter(lambda value: not is_usual_null(value))
ROWS = st.lists(st.tuples(st.floats(0, 9000), VALUES, VALUES), min_size=2, max_size=6)
NAMES = st.text("Añ井 .:#~-1", min_size=1).map(lambda text: " ".join(f"S{text}".split()))


@settings(max_examples=60)
@given(ROWS, NAMES)
def test_what_is_written_is_read_back_exactly(tmp_path_factory, rows, name):
    depth, first, second = np.array(rows).T
    log = log_of(Series("DEPT", depth, "M"), Series("16N", first, "ohm.m"), Series("UP#1", second))
    site = Site(name=name, x_m=300_000.5, y_m=4_000_000.25, epsg=32719)
    again = only_log(tmp_path_factory.getbasetemp(), write_las(log, site))
    assert (columns(again.series), again.curves) == (columns(log.series), log.curves)
    assert again.text("WELL") == name
    assert locate(again).projected[:3] == (300_000.5, 4_000_000.25, "EPSG:32719")
    np.testing.assert_array_equal(in_lasio(write_las(log, SITE)).data, rows)
