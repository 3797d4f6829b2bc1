"""What one portal gives out fills another."""

import zipfile
from dataclasses import replace

import pytest
from django.db import transaction

from sigeof.demo.loading import all_campaigns
from tests.archive import load, records
from tests.downloads.opening import saved
from tests.ingest.importing.archives import SOUNDING, counts, imported, public_records, write
from themes.models import Campaign
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

OF_FILES, OF_TABLES = ("native.zip", "original.zip"), ("csv", "shp.zip", "geojson", "tif")


def load_demo(slug, folder, idtr):
    demo = next(each for each in all_campaigns() if each.theme == slug)
    folder.mkdir()
    demo.write(folder, replace(demo.site, count=1 if all_themes()[slug].native else 9))
    load(slug, folder, epsg=demo.site.epsg, campaign=idtr, name=f"Campaña {idtr}", licence="CC0")


def test_the_downloads_of_every_theme_give_the_same_records(tmp_path):
    downloads = tmp_path / "downloads"
    downloads.mkdir()
    with transaction.atomic():
        for idtr, (slug, theme) in enumerate(all_themes().items(), 1):
            load_demo(slug, tmp_path / slug, idtr)
            for suffix in (
                OF_FILES if theme.native else [e for e in theme.formats if e in OF_TABLES]
            ):
                saved(downloads, slug, suffix)
        before = {slug: public_records(slug) for slug in all_themes()}
        transaction.set_rollback(True)

    account = imported(downloads, publish=True)

    assert [each for each in account.files if each.outcome in ("refused", "skipped")] == []
    for slug in all_themes():
        assert public_records(slug) == before[slug]
    assert {each.licence for each in Campaign.objects.all()} == {"CC0"}


@pytest.mark.parametrize("suffix", ["native.zip", "original.zip"])
def test_a_download_of_two_campaigns_keeps_them_apart(tmp_path, suffix):
    with transaction.atomic():
        for idtr, name in ((1, "S1"), (2, "S1"), (2, "S2")):
            folder = write(tmp_path / f"{idtr}{name}", {f"{name}.csv": SOUNDING.format(90 + idtr)})
            load("ves", folder, campaign=idtr, at=(-4 + idtr / 10, 40 + int(name[1]) / 10))
        before = public_records("ves")
        download = saved(tmp_path, "ves", suffix)
        transaction.set_rollback(True)
    with zipfile.ZipFile(download) as archive:
        archive.extractall(tmp_path / "unpacked")

    imported(download, publish=True)

    assert public_records("ves") == before
    assert not imported(tmp_path / "unpacked").datasets


@pytest.mark.parametrize(
    ("slug", "suffix"),
    [("gravity", each) for each in ("csv", "shp.zip", "gpkg")] + [("mag-grids", "tif")],
)
def test_a_table_or_a_grid_alone_finds_its_campaigns_and_regions(tmp_path, slug, suffix):
    places = {1: (-4, 40), 2: (-15.6, 28), 3: (25, -29)} if slug == "gravity" else {1: (-4, 40)}
    heading = "bouguer" if slug == "gravity" else "MAG"
    with transaction.atomic():
        for idtr, (lon, lat) in places.items():
            rows = [f"{lon + n % 3 / 100},{lat + n // 3 / 100},{n + 10}" for n in range(9)]
            text = "\n".join([f"lon,lat,{heading}", *rows])
            load(slug, text, campaign=idtr, region="world" if idtr == 3 else "")
        before = [(e.campaign.idtr, e.campaign.region, *e.row.geom.coords) for e in records(slug)]
        download = saved(tmp_path, slug, suffix)
        transaction.set_rollback(True)

    imported(download, publish=True)

    after = [(e.campaign.idtr, e.campaign.region, *e.row.geom.coords) for e in records(slug)]
    assert counts() == {(slug, idtr): 9 for idtr in places}
    assert sorted(map(_rounded, after)) == sorted(map(_rounded, before))


def _rounded(row):
    return (*row[:2], round(row[2], 6), round(row[3], 6))
