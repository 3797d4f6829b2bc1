"""The demo's basin, as a newcomer meets it."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from sigeof.demo import basin
from sigeof.demo.campaign import Site
from sigeof.demo.loading import load
from tests.portal.visiting import map_centre, rows_of, serious_faults

ZOOM = 12.5


def check_the_models_against_the_geology(rows):
    """Where the clay is thick, every method finds it at its depth, within a factor of two."""
    themes = set()
    for row in (each for each in rows if each["QUANTITY"] == "resistivity"):
        east_m = basin.HALF_WIDTH_M * np.sqrt(max(float(row["GROUND_M"]) - 820, 0) / 45)
        _gravel, top_m, base_m = basin.bases_m(east_m)
        holds = float(row["TOP_M"]) <= (top_m + base_m) / 2 < float(row["BOTTOM_M"] or "inf")
        if holds and base_m - top_m > 35 and row["IS_RESOLVED"] == "1":
            assert 0.5 < float(row["VALUE"]) / basin.OHM_M[2] < 2, row
            themes.add(row["THEME"])
    assert themes == {"ves", "tem", "mt", "ert"}


@pytest.mark.django_db(transaction=True)
def test_a_section_through_the_basin_and_the_depth_slider(page, live_server, settings):
    settings.SIGEOF_VISITOR_COMPUTE_S = settings.SIGEOF_PUBLIC_COMPUTE_S = 600
    for each in basin.CAMPAIGNS:
        load(each)
    (lon,), (lat,) = Site(*basin.CENTRE_M, 1).lon_lat(*np.array([basin.CENTRE_M]).T)
    page.goto(f"{live_server.url}/#view={ZOOM}/{lat:.5f}/{lon:.5f}")
    page.get_by_role("button", name="Section", exact=True).click()
    x, y = map_centre(page)
    end_px = 2100 / (40_075_017 * np.cos(np.radians(lat)) / 512 / 2**ZOOM)
    page.mouse.click(x - end_px, y)
    page.mouse.click(x, y + 3)
    page.mouse.dblclick(x + end_px, y)

    panel = page.locator("#subsurface")
    drawn = panel.locator(".section-picture a")
    expect(drawn).to_have_count(20)
    expect(page.locator(".profile-end")).to_have_text(["A", "B", "C"])
    for words in ("Bouguer", "Automatic model", "Water content", "Arcillas", "GR: "):
        expect(panel.locator("svg[role=group]")).to_contain_text(words)
    panel.get_by_role("combobox").select_option("16N")
    expect(panel.locator("svg[role=group]")).to_contain_text("16N: ")
    with page.expect_download() as download:
        panel.get_by_role("link", name="CSV").click()
    rows = rows_of(Path(download.value.path()).read_bytes())
    assert {each["THEME"] for each in rows} == {each.theme for each in basin.CAMPAIGNS}
    check_the_models_against_the_geology(rows)

    page.reload()  # the address holds it all
    drawn.filter(has_text="SDT-03").locator("path[stroke]").click(force=True)
    expect(page.locator("#record")).to_contain_text("SDT-03")

    def centre_after(act, depth_m):
        with page.expect_response(lambda each: f"slice.png?depth={depth_m}&" in each.url) as asked:
            act()
        picture = np.asarray(Image.open(io.BytesIO(page.request.get(asked.value.url).body())))
        return picture[len(picture) // 2, picture.shape[1] // 2].astype(int)

    page.get_by_text("Maps from models").click()
    choice = page.locator("#slice select")
    sand = centre_after(lambda: choice.select_option("depth"), 20)
    slider = page.get_by_role("slider", name="Depth")
    clay = centre_after(lambda: slider.fill("14"), 70)
    assert sand[0] > sand[2]
    assert clay[2] > clay[0]
    expect(page.locator("#slice")).to_contain_text("of which automatic")
    assert centre_after(lambda: slider.press("End"), 10_000)[3] == 0
    assert serious_faults(page) == []
