"""Another territory, in the test's own process."""

from contextlib import contextmanager

import pytest
from django.core.exceptions import ImproperlyConfigured

from geodesy import Geodesy, in_spain
from geodesy.territory import SPAIN, use_territory
from ingest.report import RefusedError
from tests.archive import load, records, run_ingest
from tests.themes.site.examples import (
    ORIGIN_LAT,
    ORIGIN_LON,
    PORTO_AND_FARO,
    PORTUGAL,
    SHEETS_AND_AREAS,
    site_file,
    stations,
)
from themes.site.reading import read_site
from themes.site.stored import settle_territory

pytestmark = pytest.mark.django_db
FUNCHAL = [(-16.91, 32.65)]


@contextmanager
def serving(folder, text=PORTUGAL):
    use_territory(read_site(site_file(folder, text)).territory)
    try:
        settle_territory()
        yield
    finally:
        use_territory(SPAIN)


def test_each_region_has_its_own_crs(tmp_path):
    with serving(tmp_path):
        mainland = load("gravity", stations([(ORIGIN_LON, ORIGIN_LAT)], "lon,lat"))
        island = load("gravity", stations(FUNCHAL, "lon,lat"), campaign=2)
        assert (mainland.campaign.region, mainland.epsg) == ("continente", 3763)
        assert (island.campaign.region, island.epsg) == ("madeira", 5016)
        at_origin = records("gravity", campaign=1)[0].values
        assert (at_origin["COORX"], at_origin["COORY"]) == pytest.approx((0, 0), abs=0.002)
        assert in_spain(-3.7, 40.4).all()


@pytest.mark.parametrize(
    ("points", "epsg", "said"),
    [
        ([(y, x) for x, y in PORTO_AND_FARO], 3763, "outside Portugal.*swapped"),
        ([(41.15, -8.61)], 4326, "outside Portugal.*swapped"),
        ([(-3.7, 40.4)], 4326, "outside Portugal"),
        ([(-8.61, 41.15), (-7.93, 37.02)], 3763, "degrees"),
        ([(-40, 165), (18, -294)], 3763, "kilometres"),
        ([*PORTO_AND_FARO, (0, 0)], 3763, "line 4"),
        ([(321_000, 3_614_000)], 3763, "--epsg 5016"),
        (PORTO_AND_FARO, None, "3763 for ETRS89 / Portugal TM06"),
    ],
)
def test_a_misplaced_station_is_refused(tmp_path, points, epsg, said):
    with serving(tmp_path), pytest.raises(RefusedError, match=f"(?s){said}"):
        run_ingest("gravity", stations(points), epsg=epsg)


def test_ed50_does_not_ask_for_spains_grid(tmp_path):
    with serving(tmp_path):
        (operation,) = Geodesy().to_wgs84([-8.6], [40.0], "EPSG:4230").operations
        assert not operation.lacks_grid
        assert not load("gravity", stations([(530_000, 4_430_000)]), epsg=23029).warnings


def test_sheets_and_areas_come_from_geojson(tmp_path, client):
    def sheets(**given):
        found = records("petrophysics", **given)
        return [(each.values["NH50K"], each.values["NOMBRE_H50K"]) for each in found]

    with serving(tmp_path, PORTUGAL + SHEETS_AND_AREAS):
        load("petrophysics", "lon,lat,DR\n-8.6,41.1,2.6\n-7.9,37.1,2.7\n-9.3,38.8,2.5\n")
        assert sheets() == [(None, "Porto"), (53, "Faro"), (None, None)]
        assert sheets(sheet="9-c") == [(None, "Porto")]
        assert sheets(province="evora") == sheets(province="07") == [(53, "Faro")]
        found = client.get("/map/search/?q=porto").json()["results"]
        assert [each["key"] for each in found] == ["9-C"]


def test_a_territory_that_contradicts_the_archive_is_refused(tmp_path):
    with serving(tmp_path):
        load("gravity", stations(PORTO_AND_FARO), epsg=3763)
    for old, new, said in [
        ("= 3763", "= 25829", "Set territory.regions.continente.epsg back to 3763"),
        ("36.8", "38.0", "Widen a box"),
        ("continente", "norte", "Campaign 1 is in the region continente"),
    ]:
        changed = serving(tmp_path, PORTUGAL.replace(old, new))
        with pytest.raises(ImproperlyConfigured, match=said), changed:
            pass
    with pytest.raises(ImproperlyConfigured, match="Spain contradicts the archive"):
        settle_territory()
    with serving(tmp_path, PORTUGAL.replace("36.8", "35.0")):
        assert len(records("gravity")) == 2
