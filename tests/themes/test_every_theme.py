"""What every registered theme must do. The expected limits and EPSG codes are SIGEOF's."""

import csv
import io
import json
import re

import openpyxl
import pyarrow.parquet as pq
import pytest
from django.db import connection
from pyproj import Geod, Transformer

from ingest.inspection.files import inspect
from sigeof.demo.campaign import Site
from sigeof.demo.loading import all_campaigns
from tests.api.helpers import download, refusal
from tests.archive import load, records, run_ingest
from tests.downloads.opening import gdal, saved, unzipped
from tests.themes.documented_columns import SHAPEFILES, TABLES
from themes.columns.options import InputOptions
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

# The limit; the table's EPSG in Iberia, Galicia and Canarias; the Shapefile's in Canarias.
RULES = {
    "mag-grids": (100_000, 4326, 4326, 4326, 4326),
    "flight-points": (100_000, 4326, 4326, 4326, 4326),
    "gravity": (30_000, 25830, 25830, 25830, 4326),
    "petrophysics": (10_000, 25830, 25830, 25830, 4326),
    "ves": (20_000, 25830, 25830, 23030, 23030),
    "tem": (10_000, 25830, 25830, 23030, 4326),
    "ert": (10_000, 25830, 25830, 25830, 4326),
    "mt": (10_000, 25830, 25830, 25830, 4326),
    "mrs": (10_000, 25830, 25830, 25830, 4326),
    "seismic-lines": (10_000, 23030, 23030, 23030, 23030),
    "seismic-segy": (5_000, 25830, 25829, 25830, 4326),
    "well-logs": (10_000, 25830, 25830, 25830, 4326),
    "hydrocarbon-wells": (None, 4258, 4258, 4258, 4326),
}
COUNT = 3
IBERIA, GALICIA = Site(450_000, 4_400_000, COUNT), Site(560_000, 4_740_000, COUNT, 25829)
CANARIAS = Site(340_000, 3_130_000, COUNT, 32628)
NATIVE = [slug for slug, theme in all_themes().items() if theme.native]
every_theme = pytest.mark.parametrize("slug", all_themes())


@pytest.fixture(scope="module")
def delivery(tmp_path_factory):
    """A folder of a theme's demo files around a site."""
    written = {}

    def write(slug, site=IBERIA):
        if (slug, site) not in written:
            demo = next(each for each in all_campaigns() if each.theme == slug)
            written[slug, site] = tmp_path_factory.mktemp(slug)
            demo.write(written[slug, site], site)
        return written[slug, site]

    return write


@pytest.fixture
def loaded(delivery):
    return lambda slug, site=IBERIA, **options: load(
        slug, delivery(slug, site), epsg=site.epsg, **options
    )


def layer_summary(path):
    text = gdal("ogrinfo", "-so", "-al", path)
    epsg = int(re.findall(r'ID\["EPSG",(\d+)\]\]\s*Data axis', text)[0])
    names = re.findall(r"^(\S+): (?:Integer|Real|String|Date)", text, re.MULTILINE)
    return epsg, names, int(re.search(r"Feature Count: (\d+)", text)[1])


def test_the_thirteen_are_registered():
    assert set(all_themes()) == set(RULES)


@every_theme
def test_inspect_names_the_theme_and_a_repeat_adds_nothing(slug, delivery, loaded):
    expected = "flight-points" if slug == "mag-grids" else slug  # nodes in a table look alike
    if slug != "hydrocarbon-wells":  # whose logs are well logs too
        assert inspect([delivery(slug)], InputOptions(epsg=25830)).theme == expected
    dataset = loaded(slug)
    assert (dataset.row_count, loaded(slug)) == (COUNT, dataset)


@every_theme
def test_the_epsg_rule_and_its_exceptions(slug, loaded, client, tmp_path):
    _limit, *epsgs, shapefile_epsg = RULES[slug]
    for campaign, (site, epsg) in enumerate(zip((IBERIA, GALICIA, CANARIAS), epsgs, strict=True)):
        loaded(slug, site, campaign=campaign)
        record = records(slug, campaign=campaign)[0]
        centre = Transformer.from_crs(site.epsg, 4326, always_xy=True).transform(site.x_m, site.y_m)
        lon, lat = (each[0] for each in record.lon_lat)
        assert Geod(ellps="WGS84").inv(*centre, lon, lat)[2] < 50_000
        assert record.values["EPSG"] == epsg
        back = (
            ed50_to_degrees() if epsg == 23030 else Transformer.from_crs(epsg, 4326, always_xy=True)
        )
        assert back.transform(*(each[0] for each in record.xy)) == pytest.approx(
            (lon, lat), abs=1e-7
        )
        header = download(client, slug, "csv", campaign=campaign).splitlines()[0]
        assert header.endswith(b",EPSG") == (epsg != epsgs[0])
    assert layer_summary(saved(tmp_path, slug, "shp.zip", campaign=2))[0] == shapefile_epsg
    prjs = [name for name in unzipped(saved(tmp_path, slug, "shp.zip")) if name.endswith(".prj")]
    assert len(prjs) == len({4326, shapefile_epsg})


def ed50_to_degrees():
    """EPSG:1632, from its published parameters."""
    return Transformer.from_pipeline(
        "+proj=pipeline +step +inv +proj=utm +zone=30 +ellps=intl +step +proj=cart +ellps=intl "
        "+step +proj=helmert +x=-131 +y=-100.3 +z=-163.4 +rx=-1.244 +ry=-0.02 +rz=-1.144 +s=9.39 "
        "+convention=position_vector +step +inv +proj=cart +ellps=GRS80"
    )


@every_theme
def test_every_download_opens(slug, loaded, tmp_path):
    loaded(slug)
    theme = all_themes()[slug]
    files = {suffix: saved(tmp_path, slug, suffix) for suffix in theme.formats}
    table = TABLES[slug].split()
    rows = list(csv.reader(io.StringIO(files["csv"].read_text("utf-8-sig"))))
    cells = list(openpyxl.load_workbook(files["xlsx"]).worksheets[0].values)
    assert (rows[0], len(rows)) == (list(cells[0]), len(cells)) == (table, COUNT + 1)
    assert pq.read_table(files["parquet"]).column_names == [*table, "geometry"]
    assert layer_summary(files["gpkg"]) == layer_summary(files["geojson"]) == (4326, table, COUNT)
    shapefile = SHAPEFILES[slug].split()
    assert layer_summary(files["shp.zip"]) == (4326, shapefile, COUNT)
    for suffix in ("native.zip", "original.zip") if theme.native else ():
        assert len(unzipped(files[suffix])) > 1


@pytest.mark.parametrize("slug", NATIVE)
def test_original_zip_holds_the_delivered_bytes(slug, delivery, loaded, tmp_path):
    loaded(slug)
    delivered = {each.read_bytes() for each in delivery(slug).rglob("*") if each.is_file()}
    members = unzipped(saved(tmp_path, slug, "original.zip"))
    assert {content for name, content in members.items() if name != "README.txt"} <= delivered


@pytest.mark.parametrize("site", [IBERIA, CANARIAS], ids=["iberia", "canarias"])
@pytest.mark.parametrize("slug", NATIVE)
def test_native_zip_ingests_again_at_the_same_places(slug, site, loaded, tmp_path):
    dataset = loaded(slug, site)
    epsg = dataset.epsg if slug == "tem" else None  # TEMIX has coordinates, and no place for a CRS
    run_ingest(slug, saved(tmp_path, slug, "native.zip"), campaign=2, epsg=epsg)
    first, second = (
        sorted(
            (float(lon[0]), float(lat[0]))
            for lon, lat in (r.lon_lat for r in records(slug, campaign=each))
        )
        for each in (1, 2)
    )
    assert second == [pytest.approx(each, abs=1e-5) for each in first]


@every_theme
def test_a_record_has_its_page_and_a_draft_has_nothing(slug, loaded, client):
    dataset = loaded(slug, publish=False)
    api, pk = f"/api/v1/themes/{slug}", dataset.first_id
    own = [f"{api}/records/{pk}/", f"/themes/{slug}/{pk}/", f"/ogc/collections/{slug}/items/{pk}"]
    own += ["/api/v1/campaigns/1/"]

    def seen():
        asked = {"dataset": dataset.pk}
        return {
            "own": {client.get(url).status_code for url in own},
            "count": client.get(f"{api}/count/", asked).json()["count"],
            "records": len(client.get(f"{api}/records/", asked).json()["results"]),
            "ogc": len(
                json.loads(client.get(f"/ogc/collections/{slug}/items").content)["features"]
            ),
            "csv": len(download(client, slug, "csv", **asked).splitlines()) > 1,
            "tile": bool(client.get(f"/tiles/{slug}/0/0/0.mvt", asked).content),
        }

    hidden = {"own": {404}, "count": 0, "records": 0, "ogc": 0, "csv": False, "tile": False}
    assert seen() == hidden
    dataset.set_status("published")
    assert seen() == {
        "own": {200},
        "count": COUNT,
        "records": COUNT,
        "ogc": COUNT,
        "csv": True,
        "tile": True,
    }
    if dataset.theme.native:
        record = client.get(own[0]).json()
        assert record["plots"]
        assert record["measurements"]["tables"]
    dataset.set_status("withdrawn")
    assert seen() == hidden


@pytest.mark.parametrize("slug", NATIVE)  # the tabular ones are ingested at full size in tests/api
def test_exactly_the_limit_is_served(slug, loaded, client):
    dataset, limit = loaded(slug), RULES[slug][0]
    total = (limit or 30_000) + 1
    multiply(dataset, total)
    url = f"/api/v1/themes/{slug}/download.csv"
    if limit:
        problem = refusal(client.get(url), 422)
        assert (problem["count"], problem["limit"]) == (total, limit)
    served = download(client, slug, "csv", ID__gte=dataset.first_id + bool(limit))
    assert len(list(csv.reader(io.StringIO(served.decode())))) == 1 + (limit or total)


def multiply(dataset, total):
    """Copies of the first record, without its measurements, until there are `total`."""
    meta = dataset.theme.model._meta
    names = ", ".join(f'"{f.column}"' for f in meta.fields if f.name not in ("id", "measurements"))
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {meta.db_table} (id, measurements, {names}) SELECT id + n, '', {names} "
            f"FROM {meta.db_table}, generate_series(%s::int, %s::int) n WHERE id = %s",
            [dataset.row_count, total - 1, dataset.first_id],
        )
    dataset.row_count = total
    dataset.save()
