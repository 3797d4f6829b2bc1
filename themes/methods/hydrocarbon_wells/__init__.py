"""Oil and gas wells, each with its reports, scanned logs and LAS files."""

from dataclasses import replace

from django.utils.translation import gettext_noop

from themes.common_fields import ID, IDTR, NH50K, TRABAJO, XLON, YLAT
from themes.fields import Field, Kind, Label
from themes.in_section import InSection
from themes.methods.hydrocarbon_wells.presenting import plots, tracks, write
from themes.methods.hydrocarbon_wells.reading import read, recognises
from themes.methods.hydrocarbon_wells.tables import drawn_readings, logs_in, named_logs
from themes.native import Native
from themes.record_model import SiteRecord, record_model
from themes.shared.scans import SCAN_RESOURCES
from themes.shared.wells.borehole import borehole_of
from themes.shared.wells.fields import CURVAS, NOMBRE, PROF_FIN, PROF_INI
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme

COORX = replace(XLON, name="COORX")
COORY = replace(YLAT, name="COORY")
NUMERO = Field(
    "NUMERO",
    Kind.TEXT,
    Label("Well number", "Número de sondeo"),
    aliases="num numero_sondeo well_number",
)
OPERADOR = Field(
    "OPERADOR",
    Kind.TEXT,
    Label("Original operator", "Operador original"),
    aliases="original_operator operador_original operator operadora",
)
LICENCIA = Field(
    "LICENCIA",
    Kind.TEXT,
    Label("Exploration licence", "Permiso de investigación"),
    aliases="licence license permiso concesion",
)
COMPANIA = Field(
    "COMPANIA",
    Kind.TEXT,
    Label("Company that gave the documents", "Compañía que cedió los documentos"),
    aliases="company",
)
DOCUMENTOS = Field("DOCUMENTOS", Kind.INTEGER, Label("Documents", "Documentos"))
CATEGORIAS = Field("CATEGORIAS", Kind.TEXT, Label("Kinds of document", "Tipos de documento"))

TABLE = (
    *(ID, IDTR, TRABAJO, NOMBRE, COORX, COORY, NH50K),
    *(NUMERO, OPERADOR, LICENCIA, COMPANIA, DOCUMENTOS, CATEGORIAS, PROF_INI, PROF_FIN, CURVAS),
)

THEME = Theme(
    slug="hydrocarbon-wells",
    title=Label("Hydrocarbon wells", "Testificación: sondeos de hidrocarburos"),
    rank=130,
    model=record_model("HydrocarbonWell", TABLE, SiteRecord),
    limit=None,
    crs=CrsRule(4258),
    symbol=Symbol("star", "#212529"),
    table=TABLE,
    shapefile=TABLE,
    formats=(*NATIVE_FORMATS, "las.zip"),
    native=Native(
        name=NOMBRE,
        titles={
            "curves": gettext_noop("Curves"),
            "documents": gettext_noop("Documents"),
            "document": gettext_noop("Documents"),
            "index": gettext_noop("Index of documents"),
        },
        recognises=recognises,
        claims=lambda source: False,  # a LAS file or a PDF alone does not say what was drilled for
        suffixes=(".las", ".pdf", ".tif", ".tiff"),
        read=read,
        write=write,
        plots=plots,
        readings=drawn_readings,
        logs=named_logs,
        resources={**SCAN_RESOURCES, "tracks": tracks},
    ),
    in_section=InSection(borehole=lambda data: borehole_of(log for _file, log in logs_in(data))),
)
