import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from sigeof.demo.loading import load
from sigeof.demo.seismic import CAMPAIGNS
from tests.archive import records
from tests.portal.visiting import overlapping


def visit(page, live_server, demo):
    load(demo)
    page.goto(f"{live_server.url}/themes/{demo.theme}/{records(demo.theme)[0].row.pk}/")
    page.wait_for_selector("[aria-busy=false]")


def picture(plot):
    shot = plot.locator("canvas").screenshot()
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), dtype=int)


def test_a_scan_zooms_to_its_own_pixels(page, live_server):
    visit(page, live_server, CAMPAIGNS[0])
    plot = page.locator("[data-kind=scan]")
    assert 0.02 < np.mean(picture(plot) < 80) < 0.5
    with page.expect_response(lambda response: "level=0" in response.url and response.ok):
        plot.get_by_role("button", name="Zoom in").click(click_count=3)


def test_sections_are_drawn_flat_and_in_3d(page, live_server):
    visit(page, live_server, CAMPAIGNS[1])
    section, fence = (page.locator(f"[data-kind={kind}]") for kind in ("section", "fence"))
    section.locator("canvas").hover(position={"x": 69, "y": 46.3})
    expect(section).to_contain_text("Trace 1, 0 ms")
    for plot in (section, fence):
        plot.get_by_label("Colours").select_option(label="Red and blue")
        red, _green, blue = picture(plot).T
        assert np.count_nonzero(blue - red > 60) > 300
    before = picture(fence)
    fence.locator("canvas").press("ArrowLeft")
    assert not np.array_equal(before, picture(fence))

    sections = records(CAMPAIGNS[1].theme)
    page.set_viewport_size({"width": 320, "height": 568})
    page.goto(f"{live_server.url}/campaigns/{sections[0].dataset.campaign_id}/")
    page.wait_for_selector("#plots[aria-busy=false]")
    expect(fence.get_by_role("checkbox", name=sections[-1].values["LINEA"])).to_be_checked()
    assert np.mean(picture(fence) < 160) > 0.03

    labels = fence.locator(".viewer-label:visible")
    assert {"North", "0 ms", *(each.values["LINEA"] for each in sections)} <= set(
        labels.all_inner_texts()
    )
    assert overlapping(page, ".viewer-label") == []
    frame = fence.locator("canvas").bounding_box()
    for box in (each.bounding_box() for each in labels.all()):
        assert -1 < box["x"] - frame["x"] < frame["width"] - box["width"] + 1
