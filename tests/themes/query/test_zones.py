"""With zones, a selection is what the same comparisons give in numpy."""

import numpy as np
import pytest
import shapely
from django.core.cache import cache

from portal.tiles import selected
from tests.archive import load
from tests.portal.tiles import surface_at
from themes.models import ZoneMap
from themes.query import selection as selections
from themes.query.filters import select
from themes.query.selection import fetch
from themes.query.summaries import zones
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

FLIGHTS = all_themes()["flight-points"]
LINE, STEP = np.divmod(np.arange(12 * 1001), 1001)
LON, LAT = (-6 + 0.0002 * STEP).round(6), (38 + 0.004 * LINE).round(6)
MAG = np.where(STEP % 97 == 0, np.nan, 100.0 * LINE + STEP // 100)
SPIKE = 2 * 1001 + 501
MAG[SPIKE] = 5000
TRIANGLE = shapely.Polygon([(-6.3, 37.9), (-5.5, 38.00013), (-5.9, 38.07)])


@pytest.fixture
def flight(monkeypatch):
    monkeypatch.setattr(selections, "CACHE_FROM_ROWS", 0)
    rows = (
        f"{x},{y},{value}\n".replace("nan", "") for x, y, value in zip(LON, LAT, MAG, strict=True)
    )
    return load("flight-points", "XLON,YLAT,MAG\n" + "".join(rows), epsg=4326)


def test_counts_and_pieces_are_exact(flight):
    cases = {
        ("bbox", "-5.99,38.008,-5,38.036"): (LON >= -5.99) & (LAT >= 38.008) & (LAT <= 38.036),
        ("bbox", "-7,37,-5,38.02"): LAT <= 38.02,
        ("polygon", TRIANGLE.wkt): shapely.intersects_xy(TRIANGLE, LON, LAT),
        ("MAG__gte", "1003"): MAG >= 1003,
        ("MAG__lte", "4"): MAG <= 4,
        ("MAG", "5000"): MAG == 5000,
        ("MAG__gte", "5001"): MAG >= 5001,
    }
    for given, is_selected in cases.items():
        cache.clear()
        selection, expected = select(FLIGHTS, [given]), np.flatnonzero(is_selected)
        assert selection.zones()[flight].is_worth_using, given
        assert selection.count == len(expected), given
        queries = [piece.sql([FLIGHTS.fields["ID"]]) for piece in selection.pieces(700)]
        ids = [pk - flight.first_id for query in queries for (pk,) in fetch(query)]
        assert ids == expected.tolist(), given


def test_an_earlier_dataset_gets_the_same_zones_from_its_records(flight):
    def stored():
        return {each.column: bytes(each.ranges) for each in ZoneMap.objects.all()}

    at_ingest = stored()
    ZoneMap.objects.all().delete()
    assert select(FLIGHTS, [("MAG__lte", "4")]).count == np.count_nonzero(MAG <= 4)
    zones.complete()
    assert stored() == at_ingest != {}


def test_a_thinned_surface_keeps_its_values_and_a_lone_record(client, flight, monkeypatch):
    monkeypatch.setattr(selected, "MOST_ROWS_READ", 0)
    places = [(-5.9, 38.036), (LON[SPIKE], LAT[SPIKE]), (-5.97, 38.008)]
    north, spike, south = surface_at(client, "flight-points", places, 9, MAG__gte=700)
    assert north == pytest.approx(905, abs=20)  # the lines differ by 100
    assert spike == pytest.approx(5000, abs=5)
    assert np.isnan(south)
