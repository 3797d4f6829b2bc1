"""Text is found whatever its case and accents."""

import pytest

from tests.archive import load, records
from tests.people import curator, signed_in
from themes.query.filters import FilterError

pytestmark = pytest.mark.django_db

NAMES = ["El Peñón", "PENON (2)", "Pen\u0303o\u0301n alto", "Pena", "50%_a.b", "Øresund"]


@pytest.fixture
def _stations():
    rows = "".join(f"-3.7;40.4;{n};{name}\n" for n, name in enumerate(NAMES))
    load("gravity", "lon;lat;A1;TRABAJO\n" + rows, name="Cuenca del Almanzora, Almería")


@pytest.mark.usefixtures("_stations")
def test_contains_ignores_case_and_accents_and_knows_no_wildcard(client):
    expected = {"penon": [0, 1, 2], "PEÑÓN": [0, 1, 2], "ñón A": [2], "oresund": [5]}
    expected |= {
        "(2": [1],
        "%_": [4],
        ".": [4],
        "p.n": [],
        "\\": [],
        "[a-z]": [],
        "\u0301": [*range(6)],
    }
    for text, found in expected.items():
        assert [each.values["A1"] for each in records("gravity", TRABAJO__contains=text)] == found
    for wrong in ({"A1__contains": "1"}, {"TRABAJO__contains": "a" * 201}):
        with pytest.raises(FilterError):
            records("gravity", **wrong)
    query = "?TRABAJO__contains=pe%C3%B1on"
    assert client.get(f"/api/v1/themes/gravity/count/{query}").json()["count"] == 3
    assert len(client.get(f"/ogc/collections/gravity/items{query}").json()["features"]) == 3


@pytest.mark.usefixtures("_stations")
def test_every_search_box_ignores_them(client):
    desk = signed_in(curator())
    for visitor, url in (
        (client, "/map/search/?q="),
        (client, "/campaigns/?search="),
        (client, "/api/v1/campaigns/?search="),
        (desk, "/admin/themes/campaign/?q="),
        (desk, "/admin/themes/dataset/?q="),
    ):
        found = ["Almanzora" in visitor.get(url + q).text for q in ("ALMERIA cuénca", "almeriax")]
        assert found == [True, False], url
