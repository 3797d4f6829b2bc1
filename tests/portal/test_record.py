import datetime
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from formats.measurements import Measurements, Series
from portal import record as page_module
from tests.archive import load
from tests.formats.sounding_files import MDL, USF, saved
from tests.running import wait_for
from tests.themes.methods.wells.files import las
from themes.methods import ves
from themes.models import RecordFile, Status

GRAVITY = "ID,X,Y,A1\nG-7,440000,4470000,-61.25\n"


def sounding(folder, text=USF, **options):
    files = [saved(folder, "a.usf", text).path, saved(folder, "a.mdl", MDL).path]
    return load("ves", files, **options)


def url(dataset):
    return f"/themes/{dataset.theme_slug}/{dataset.first_id}/"


@pytest.mark.django_db
def test_a_point_shows_its_fields_and_how_it_was_placed(client):
    dataset = load("gravity", GRAVITY, epsg=23030, campaign=1234)
    text = client.get(url(dataset)).text
    expected = ("G-7", "Bouguer anomaly", "-61.25 mGal", "440000; 4470000", "EPSG:23030", "Helmert")
    assert [each for each in expected if each not in text] == []
    assert 'href="/campaigns/1234/"' in text
    assert "native.zip" not in text


@pytest.mark.django_db
def test_a_sounding_shows_its_tables_files_and_own_warnings(client, tmp_path):
    dataset = sounding(tmp_path, USF.replace("19880517", "spring"))
    text = client.get(url(dataset)).text
    model = RecordFile.objects.get(role="model")
    assert f"/api/v1/themes/ves/records/{dataset.first_id}/files/{model.pk}/" in text
    assert f"download.native.zip?ids={dataset.first_id}&amp;dataset={dataset.pk}" in text
    assert all(each in text for each in ("10.3456", "THICKNESS (m)", "“spring” is not a date"))


@pytest.mark.django_db
def test_text_from_a_file_is_never_markup(client, tmp_path):
    dataset = sounding(tmp_path, USF.replace("SEV-12", "</script><img src=x>"))
    assert "<img src=x" not in client.get(url(dataset)).text


@pytest.mark.django_db
@pytest.mark.parametrize(
    "change",
    [{"status": Status.DRAFT}, {"status": Status.WITHDRAWN}, {"release_date": datetime.date.max}],
)
def test_what_is_not_public_has_no_page(client, change):
    dataset = load("gravity", GRAVITY, epsg=25830)
    type(dataset).objects.update(**change)
    assert client.get(url(dataset)).status_code == 404


@pytest.mark.django_db
@pytest.mark.parametrize("path", ["nothing/1", "ves/0", f"ves/{10**30}"])
def test_an_unknown_record_is_not_found(client, path):
    assert client.get(f"/themes/{path}/").status_code == 404


@pytest.mark.django_db
def test_a_replaced_version_says_so(client):
    old = load("gravity", GRAVITY, epsg=25830)
    new = load("gravity", GRAVITY.replace("61", "62"), epsg=25830, replaces=old.pk)
    assert ["newer version" in client.get(url(each)).text for each in (old, new)] == [True, False]


@pytest.mark.django_db
def test_a_long_table_says_that_it_is_cut(client, tmp_path):
    dataset = sounding(tmp_path)
    long = Measurements({"log": [Series("DEPTH", np.arange(999.0))]})
    dataset.theme.model.objects.update(measurements=long.to_json())
    assert f"first {page_module.MAX_ROWS} of 999 rows" in client.get(url(dataset)).text


@pytest.mark.django_db
def test_a_plot_that_fails_leaves_the_rest_of_the_page(client, tmp_path, monkeypatch):
    dataset = sounding(tmp_path)
    failing = replace(ves.THEME.interpretation, plots=lambda *_: 1 / 0)
    monkeypatch.setitem(vars(ves.THEME), "interpretation", failing)
    text = client.get(url(dataset)).text
    assert ("could not be plotted" in text, "10.3456" in text) == (True, True)


def test_curves_can_be_read_zoomed_and_hidden(page, live_server, tmp_path):
    page.goto(live_server.url + url(sounding(tmp_path)))
    panel = page.locator(".curves-panel").first
    expect(panel.locator(".curve")).to_have_count(3)

    first_segment = panel.locator(".curve").nth(1).bounding_box()
    page.mouse.move(first_segment["x"] + 3, first_segment["y"] + 3)
    expect(panel.locator(".readout")).to_contain_text("98.5 Ω·m")

    page.mouse.down()
    page.mouse.move(first_segment["x"] + 120, first_segment["y"] + 60)
    page.mouse.up()
    segment = panel.locator(".curve").nth(1)
    wait_for(
        lambda: (segment.bounding_box() or first_segment)["width"] > 2 * first_segment["width"]
    )
    page.get_by_role("button", name="Reset zoom").click()
    wait_for(lambda: segment.bounding_box() == first_segment)

    page.get_by_label("Segment 2").uncheck()
    expect(panel.locator(".curve")).to_have_count(2)


@pytest.mark.django_db
def test_a_public_page_names_no_option_of_the_command(client, tmp_path):
    (tmp_path / "a.las").write_text(las("S-1", position="LATI.deg 40.4 :\nLONG.deg -3.7 :"))
    text = client.get(url(load("well-logs", tmp_path / "a.las"))).text
    assert ("names no datum" in text, "--epsg" in text) == (True, False)
