"""The terms of the European Union's and Spain's vocabularies that the DCAT catalogue uses."""

from typing import NamedTuple

AUTHORITY = "http://publications.europa.eu/resource/authority/"
INSPIRE = "http://inspire.ec.europa.eu"
_SPAIN = "http://datos.gob.es/"
_HIGH_VALUE = "http://data.europa.eu/bna/"


class Term(NamedTuple):
    uri: str
    label: str
    language: str = "en"


class Concept(NamedTuple):
    term: Term
    scheme: Term


GEOLOGY = Concept(
    Term(f"{INSPIRE}/theme/ge", "Geology"), Term(f"{INSPIRE}/theme", "INSPIRE themes")
)
_DATA_THEMES = Term(f"{AUTHORITY}data-theme", "Data theme")
THEMES = (
    Concept(Term(f"{_DATA_THEMES.uri}/ENVI", "Environment"), _DATA_THEMES),
    Concept(Term(f"{_DATA_THEMES.uri}/TECH", "Science and technology"), _DATA_THEMES),
    GEOLOGY,
)
_SECTORS = Term(f"{_SPAIN}kos/sector-publico/sector", "Sectores primarios", "es")
SPANISH_THEMES = (
    Concept(Term(f"{_SECTORS.uri}/medio-ambiente", "Medio ambiente", "es"), _SECTORS),
    Concept(Term(f"{_SECTORS.uri}/ciencia-tecnologia", "Ciencia y tecnología", "es"), _SECTORS),
)
SPAIN = f"{_SPAIN}recurso/sector-publico/territorio/Pais/España"
SPAIN_BOX = (-18.2, 27.6, 4.4, 43.8)  # from El Hierro to Menorca

HIGH_VALUE_LAW = "http://data.europa.eu/eli/reg_impl/2023/138/oj"
_CATEGORIES = Term(f"{_HIGH_VALUE}asd487ae75", "High-value dataset categories")
HIGH_VALUE_CATEGORIES = (
    Concept(Term(f"{_HIGH_VALUE}c_e3f55603", "Geology"), _CATEGORIES),
    Concept(Term(f"{_HIGH_VALUE}c_dd313021", "Earth observation and environment"), _CATEGORIES),
)

PUBLIC = f"{AUTHORITY}access-right/PUBLIC"
FILE_TYPES = {"gpkg": "GPKG", "csv": "CSV", "tif": "GEOTIFF", "native.zip": "ZIP"}
# By SPDX id: how each maps to the Union's list of licences.
LICENCE_CODES = {
    "CC-BY-4.0": ("exactMatch", "CC_BY_4_0"),
    "CC-BY-SA-4.0": ("exactMatch", "CC_BYSA_4_0"),
    "CC-BY-NC-4.0": ("exactMatch", "CC_BYNC_4_0"),
    "CC-BY-ND-4.0": ("exactMatch", "CC_BYND_4_0"),
    "CC-BY-NC-SA-4.0": ("exactMatch", "CC_BYNCSA_4_0"),
    "CC-BY-NC-ND-4.0": ("exactMatch", "CC_BYNCND_4_0"),
    "CC0-1.0": ("exactMatch", "CC0"),
    "CC-PDM-1.0": ("closeMatch", "CC0"),
    "ODbL-1.0": ("exactMatch", "ODC_BL"),
    "ODC-By-1.0": ("exactMatch", "ODC_BY"),
    "PDDL-1.0": ("exactMatch", "ODC_PDDL"),
}
