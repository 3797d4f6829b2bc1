"""A request asks the database as often for many datasets as for few, and sees changes at once."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests import samples
from tests.archive import load
from themes.models import Campaign, Dataset, Status

pytestmark = pytest.mark.django_db

TILE = "/tiles/flight-points/8/123/98"
# The most queries of each, once the process knows what is public.
QUERIES = {
    "/": 1,
    "/api/v1/counts/": 1,
    "/api/v1/counts/?bbox=-7,37,-5,38.0005": 2,
    "/ogc/collections": 1,
    "/campaigns/": 1,
    "/api/v1/campaigns/": 2,
    "/api/v1/campaigns/?search=idtr&year__lte=2000": 2,
    "/api/v1/campaigns/?bbox=-7,37,-5,38.0005": 3,
    "/map/search/?q=data": 3,
    f"{TILE}.f32?value=MAG": 2,
    f"{TILE}.f32?MAG__gte=3": 6,
    f"{TILE}.mvt?value=MAG": 4,
}


def add_campaigns(numbers):
    for number in numbers:
        load("flight-points", samples.lattice(200, west=-6 + number / 1000), campaign=number)
        load("ves", "AB/2,Rho\n2,100\n10,80\n50,12\n", at=(-3.7, 40.4), campaign=number)


def queries(client):
    found = {}
    for path in QUERIES:
        with CaptureQueriesContext(connection) as made:
            assert client.get(path).status_code == 200
        # In a test's transaction, the check for due releases is never put off.
        found[path] = sum('NOT "themes_dataset"."is_released"' not in each["sql"] for each in made)
    return found


def test_the_number_of_queries_is_fixed(client):
    add_campaigns([1, 2])
    first_of_few = queries(client)
    add_campaigns(range(3, 8))
    assert queries(client) == first_of_few
    assert all(count <= QUERIES[path] for path, count in queries(client).items())


def test_any_write_shows_in_the_next_answer(client):
    def seen():
        counts = client.get("/api/v1/counts/").json()
        results = client.get("/map/search/?q=ebro").json()["results"]
        return counts["ves"]["count"], len(results), b"Ebro" in client.get("/").content

    add_campaigns([1])
    assert seen() == (1, 0, False)
    Campaign.objects.update(name="Ebro")
    assert seen() == (1, 1, True)
    Dataset.objects.update(status=Status.WITHDRAWN)
    assert seen() == (0, 0, False)
