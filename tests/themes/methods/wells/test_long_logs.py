"""A log too long for its page."""

import json
import re
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

from formats.logs.las import data, spool
from portal import record as record_page
from tests.archive import load, records
from tests.formats.logs.las.samples import las_text, saved

pytestmark = pytest.mark.django_db

STEPS, PEAK = 40_000, 31_234
DEPTH = np.arange(STEPS) / 10
GAMMA = np.where(np.arange(STEPS) == PEAK, 900, np.arange(STEPS) % 7 + 50.0)
CURVES = "DEPT.M :\nGR.API :\nROCK. :"
WELL = "WELL. S-1 :\nLONG.DEG -3 :\nLATI.DEG 40 :\nGDAT. ETRS89 :"


@pytest.fixture
def long_log(tmp_path, monkeypatch, settings):
    settings.SIGEOF_CACHE_DIR = tmp_path / "cache"
    monkeypatch.setattr(data, "_CHUNK_CELLS", 25_000)
    monkeypatch.setattr(spool, "_BLOCK_BYTES", 100_000)
    rows = (f"{d} {g} {'sand' if d < 1000 else 'clay'}" for d, g in zip(DEPTH, GAMMA, strict=True))
    return saved(tmp_path, las_text("\n".join(rows), CURVES, WELL)).path


def plots_in(page):
    return json.loads(re.search(r'id="plot-data"[^>]*>(.*?)</script>', page.text)[1])


@pytest.mark.parametrize("slug", ["well-logs", "hydrocarbon-wells"])
def test_the_page_keeps_the_peak_and_a_zoom_gives_every_step(client, long_log, settings, slug):
    number = load(slug, long_log).first_id
    page = client.get(f"/themes/{slug}/{number}/")
    (spec,) = (each["spec"] for each in plots_in(page) if each["kind"] == "tracks")
    outline = spec["tracks"][0]["curves"][0]["values"]
    assert len(page.content) < 250_000
    assert (min(outline), max(outline), spec["is_thinned"]) == (50, 900, True)
    assert spec["depth"]["values"][outline.index(900)] == pytest.approx(3123.4, abs=2)
    assert spec["columns"][0]["intervals"] == [[0, 999.95, "sand"], [999.95, 3999.9, "clay"]]

    detail = client.get(spec["url"], {"top": 3123.25, "bottom": 3123.55}).json()
    assert detail["depth"]["values"] == [3123.2, 3123.3, 3123.4, 3123.5, 3123.6]
    assert detail["tracks"][0]["curves"][0]["values"] == GAMMA[PEAK - 2 : PEAK + 3].tolist()
    assert not detail["is_thinned"]
    for query in ({"top": "x"}, {"top": 2, "bottom": 1}, {"top": "nan"}, {"log": 2}):
        assert client.get(spec["url"], query).status_code == 400
    assert client.get(spec["url"], {"top": 9000}).status_code == 200

    whole = client.get(f"/api/v1/themes/{slug}/records/{number}/").json()["measurements"]
    assert next(iter(whole["tables"].values()))[1]["values"] == GAMMA.tolist()
    shutil.rmtree(settings.SIGEOF_CACHE_DIR / "measurements")  # as for a record of 0.1.0
    assert plots_in(client.get(f"/themes/{slug}/{number}/")) == plots_in(page)
    (record,) = records(slug)
    assert record.measurements.tables
    assert "measurements" in record.row.get_deferred_fields()


def test_a_plot_too_large_for_the_page_is_left_to_the_json(client, long_log, monkeypatch):
    monkeypatch.setattr(record_page, "MAX_PLOT_BYTES", 1000)
    (plot,) = plots_in(client.get(f"/themes/well-logs/{load('well-logs', long_log).first_id}/"))
    assert plot["spec"] is None
    assert client.get(plot["url"]).json()["plots"][0]["spec"]["depth"]["name"] == "DEPT"


def test_zooming_in_the_browser_reaches_single_steps(page, live_server, long_log):
    page.goto(f"{live_server.url}/themes/well-logs/{load('well-logs', long_log).first_id}/")
    note = page.locator(".tracks-controls [role=status]")
    expect(note).to_contain_text("Zoom in for every step")
    for _ in range(5):
        page.get_by_role("button", name="Zoom in").click()
    expect(note).to_have_text("", timeout=20_000)
    page.locator(".track:not(.depth, .rocks) > svg").hover()
    expect(page.locator(".track.depth .track-class")).to_have_text(re.compile(r"^(1999|2000)"))
    depth = float(page.locator(".track.depth .track-class").inner_text())
    expect(page.locator(".track .value")).to_have_text(f"{GAMMA[round(10 * depth)]:g}")
    expect(page.locator(".rocks .track-class")).to_have_text("clay")
