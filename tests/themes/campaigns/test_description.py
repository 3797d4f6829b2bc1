import pytest

from formats.errors import FormatError
from themes.campaigns.description import FIELDS, fields_of_row, read_fields
from themes.campaigns.licences import find_licence
from themes.campaigns.values import as_text
from themes.models import Campaign

# ORCID's own examples of its identifiers; the second ends in the check character X.
ORCID, ORCID_X = "0000-0002-1825-0097", "0000-0002-1694-233X"


def test_rows_of_the_specification_s_own_tables():
    headings = ["IDTR", "VUELO", "ALTURA", "SEPARACIÓN", "CORRECCIONES", "ZONA"]
    row = ["4563", "Zona Galicia", "3000", "10000", "IRGF-85", "Galicia"]
    assert fields_of_row(dict(zip(headings, row, strict=True))) == {
        "name": "Zona Galicia",
        "flight_height_m": 3000,
        "line_spacing_m": 10000,
        "igrf": "IRGF-85",
    }
    row = {"TRABAJO": "Cuenca", "TITULO": " ", "TIPO PARTICULARIDAD": "Gravedad convertida"}
    assert fields_of_row(row) == {"name": "Cuenca", "particularities": "Gravedad convertida"}


def test_lists_are_read_from_text_and_written_back():
    read = read_fields(
        {
            "Autores": f"Uno, A. (Instituto (IGME); Madrid) https://orcid.org/{ORCID}; "
            f"Empresa S.A.\nDos, B. [{ORCID_X.lower()}]",
            "keywords": "Bouguer, Faja Pirítica, bouguer",
            "links": "Informe final https://example.org/a;b=1; https://example.org/c",
        }
    )
    assert read == {
        "creators": [
            {"name": "Uno, A.", "affiliation": "Instituto (IGME); Madrid", "orcid": ORCID},
            {"name": "Empresa S.A.", "affiliation": "", "orcid": ""},
            {"name": "Dos, B.", "affiliation": "", "orcid": ORCID_X},
        ],
        "keywords": ["Bouguer", "Faja Pirítica"],
        "links": [
            {"title": "Informe final", "url": "https://example.org/a;b=1"},
            {"title": "", "url": "https://example.org/c"},
        ],
    }
    assert read_fields(read) == read
    assert as_text(read["creators"][2]) == f"Dos, B. {ORCID_X}"


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("flight_height_m", "120,5 m", 120.5),
        ("year", "1987.0", 1987),
        ("start_date", "03/04/1990", "1990-04-03"),
        ("start_date", "1990-04", "1990-04"),
        ("end_date", "1990", "1990"),
        ("doi", "https://doi.org/10.1234/a", "10.1234/a"),
        ("keywords", "Huelva, Spain; gold", ["Huelva, Spain", "gold"]),
    ],
)
def test_values_as_people_write_them(name, text, value):
    assert read_fields({name: text}) == {name: value}


@pytest.mark.parametrize(
    "given",
    [
        {"creators": "Uno 0000-0002-1825-0079"},
        {"creators": "Uno (IGME) 0000-0002-1825-009"},
        {"creators": ORCID},
        {"creators": [{"name": "Uno", "orchid": ORCID}]},
        {"links": "javascript:alert(1)"},
        {"line_spacing_m": "1.000"},
        {"flight_height_m": "400 ft"},
        {"flight_height_m": "nan"},
        {"start_date": "1991", "end_date": "1990-12"},
        {"start_date": "31/02/1990"},
        {"abstract": "a\0b"},
        {"abstract": ["a"]},
        {"name": ""},
        {"name": "A", "nombre": "B"},
        {"utm_epsg": "25830"},
    ],
)
def test_what_cannot_be_meant_is_refused(given):
    with pytest.raises(FormatError):
        read_fields(given)


def test_an_empty_value_is_what_a_new_campaign_has():
    emptied = read_fields(dict.fromkeys(FIELDS.keys() - {"name"}, ""))
    assert Campaign(idtr=1).changes_by(emptied) == {}


def test_a_licence_is_known_by_any_spelling_that_gives_its_version():
    uri = "https://creativecommons.org/licenses/by/4.0/"
    for text in ("CC BY 4.0", "cc-by-4.0", uri, f"{uri}deed.es", uri.replace("https", "http")):
        assert find_licence(text).uri == uri
    assert find_licence("CC0").spdx == "CC0-1.0"
    for text in ("", "CC BY", "CC BY 3.0", "CC BY 4.0 except the maps"):
        assert find_licence(text) is None
