import pytest
from django.db import connection

from tests.archive import load
from themes.models import Campaign
from themes.models.campaign import SEARCHED_WORDS
from themes.query.words import query_for

pytestmark = pytest.mark.django_db

URI = "https://creativecommons.org/licenses/by/4.0/"
FINDS = [
    ({}, [1, 2, 37]),
    ({"search": "ritic"}, [1]),
    ({"search": "FAJA 199"}, [1]),
    ({"search": "37"}, [37]),
    ({"search": "ar178"}, [2]),
    ({"search": "anomalia gravimetrica"}, [1]),
    ({"search": "ANOMALÍAS"}, [1]),
    ({"search": "anomali\u0301as sulfuro"}, [1]),
    ({"search": "surveying"}, [2]),
    ({"search": "nunez tromso"}, [2]),
    ({"search": "affiliation"}, []),
    ({"search": "anomalia ebro"}, []),
    ({"search": "de"}, [1]),
    ({"search": "a:*&!'(\\ %"}, [1, 2]),
    ({"search": "secreta"}, []),
    ({"keyword": "mineria"}, [1, 2]),
    ({"keyword": "miner"}, []),
    ({"licence": URI}, [1, 2]),
    ({"licence": "uso interno"}, [37]),
    ({"year__gte": 1979}, [1]),
    ({"year__gte": 1978, "year__lte": 1978}, [2]),
    ({"year__lte": 0}, []),
    ({"theme": "flight-points"}, [2]),
    ({"bbox": "-7.1,36.9,-6.9,37.1"}, [1]),
    ({"bbox": "-6.6,37.4,-6.4,37.6"}, []),  # between its two stations
    ({"bbox": "-2,40,0,42"}, [2, 37]),
    ({"bbox": "-2,40,0,42", "theme": "gravity"}, [37]),
    ({"bbox": "-7.1,36.9,-6.9,37.1", "theme": "flight-points"}, []),
    ({"polygon": "POLYGON((-8 36,-5 36,-5 39,-8 36))", "keyword": "Minería"}, [1]),
]
REFUSED = [
    {"bbox": "1,2,3"},
    {"polygon": "x"},
    {"year__gte": "1.5"},
    {"theme": "x"},
    {"search": "\0"},
]


@pytest.fixture
def archive():
    first = {"name": "Faja Pirítica", "year": 1996, "licence": "CC BY 4.0", "keywords": "Minería"}
    first["abstract"] = "Anomalías gravimétricas de los sulfuros/óxidos."
    second = {"name": "AR-1-78", "year": 1978, "licence": "CC-BY-4.0", "keywords": "MINERÍA; Ebro"}
    second |= {"abstract": "Surveyed by air.", "creators": "Núñez, A. (Tromsø)"}
    lines = "lon,lat,MAG,LINEA\n-1,41,1,L1010\n-0.9,41.1,2,L1010\n-1,41.2,3,L10\n"
    load("gravity", "lon,lat,A1\n-7,37,1\n-6,38,2\n", campaign_fields=first)
    load("flight-points", lines, campaign=2, campaign_fields=second)
    load("gravity", "lon,lat,A1\n-1,41,1\n", campaign=37, licence="Uso interno")
    load("flight-points", lines, campaign=4, publish=False, name="Secreta")


def test_the_api_and_the_page_find_the_same(client, archive):
    for query, idtrs in FINDS:
        results = client.get("/api/v1/campaigns/", query).json()["results"]
        page = client.get("/campaigns/", query).context
        assert (query, [each["idtr"] for each in results]) == (query, idtrs)
        assert [each["idtr"] for each in page["map"]["campaigns"]] == idtrs
    for query in REFUSED:
        assert client.get("/api/v1/campaigns/", query).json()["errors"].keys() == query.keys()
        assert client.get("/campaigns/", query).status_code == 400
    assert client.get("/api/v1/campaigns/", {"year__gte": 10**30}).json()["count"] == 0


def test_the_index_of_words_fits_the_query():
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    found = Campaign.objects.alias(words=SEARCHED_WORDS).filter(words=query_for("oro"))
    assert "campaign_words" in found.order_by().explain()


def test_the_map_finds_the_public_flight_lines(client, archive):
    def lines(text):
        results = client.get("/map/search/", {"q": text}).json()["results"]
        return [(each["label"], each["bounds"]) for each in results if each["kind"] == "line"]

    whole = ("L1010", [-1, 41, -0.9, 41.1])
    assert lines("l10") == [("L10", [-1, 41.2, -1, 41.2]), whole]
    assert lines("línea 1010") == lines("L1010 AR-1") == [whole]
