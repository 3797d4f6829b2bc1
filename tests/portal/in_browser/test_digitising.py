import json

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from geophysics.digitising.lines import length_of, spaced
from tests.portal.desk_visits import sign_in
from tests.processing.running import read_csv, run_tool
from tests.scanned_maps import ScannedMap, distances_px

DRAWN = ScannedMap(5, 900, interval_mgal=2, graticule_px=1, jpeg_quality=80)


def on_screen(page, pixel):
    """The whole scan is in view, in the middle of the canvas."""
    box = page.locator("#sheet canvas").bounding_box()
    scale = min(box["width"], box["height"]) / DRAWN.size_px
    at = (pixel - DRAWN.size_px * (0.5 + 0.5j)) * scale
    return box["x"] + box["width"] / 2 + at.real, box["y"] + box["height"] / 2 + at.imag


def click(page, pixel):
    page.mouse.click(*on_screen(page, pixel))


def enter(page, *texts):
    for text in texts:
        page.keyboard.insert_text(str(text))
        page.keyboard.press("Tab")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def saved_work(page):
    expect(page.locator("#saving")).to_have_text("Saved")
    return page.request.get(f"{page.url}work.json").json()


def place(page):
    page.get_by_label("CRS of the coordinates").fill("2062")
    for number, corner in enumerate(DRAWN.corners_m, 1):
        click(page, DRAWN.pixel_of(*corner))
        enter(page, *corner)
        if number == 3:
            expect(page.locator("#placing")).to_contain_text("the residuals say nothing")
    expect(page.locator("#placing")).to_contain_text("RMS residual")
    expect(page.locator("#over-map canvas")).to_be_visible()


def correct_by_hand(page):
    """Cuts a contour, deletes a part and traces it again; then takes each step back."""
    before = saved_work(page)
    lines = [np.array(each["pixels"]) @ [1, 1j] for each in before["contours"]]
    line = max((each for each in lines if each[0] != each[-1]), key=length_of)
    line = spaced(line, 5)
    half = len(line) // 2
    press(page, "Cut")
    click(page, line[half])
    press(page, "Delete")
    press(page, "Continue")
    click(page, line[-10])
    click(page, DRAWN.click_on(line[:half]))
    expect(page.locator("#sheet canvas")).to_have_attribute("aria-busy", "false")
    mended = [np.array(each["pixels"]) @ [1, 1j] for each in saved_work(page)["contours"]]
    assert sorted(map(length_of, mended)) == pytest.approx(sorted(map(length_of, lines)), abs=10)
    press(page, "Station")
    click(page, 30 + 30j)
    enter(page, -7.5)
    press(page, "Draw")
    for pixel in (20 + 100j, 30 + 200j, 20 + 300j):
        click(page, pixel)
    press(page, "Reshape")
    page.mouse.move(*on_screen(page, 30 + 200j))
    page.mouse.down()
    page.mouse.move(*on_screen(page, 50 + 200j), steps=2)
    page.mouse.up()
    press(page, "Run of values")
    page.get_by_label("First value").fill("3")
    page.get_by_label("Step, negative").fill("2")
    click(page, 5 + 210j)
    click(page, 60 + 210j)
    work = saved_work(page)
    assert np.allclose(work["contours"][-1]["pixels"], [[20, 100], [50, 200], [20, 300]], atol=3)
    assert (work["contours"][-1]["value_mgal"], work["stations"][0]["value_mgal"]) == (3, -7.5)
    for _step in range(9):
        page.keyboard.press("Control+z")
    assert saved_work(page) == before


def test_a_stained_map_comes_back_within_a_quarter_of_an_interval(
    page, page_faults, running_portal, tmp_path
):
    Image.fromarray(DRAWN.pixels).save(scan := tmp_path / "maestrazgo.png")
    sign_in(page, running_portal)
    page.get_by_role("link", name="Digitise a map").click()
    page.locator("[name=file]").set_input_files(scan)
    press(page, "Start digitising")
    place(page)

    press(page, "2 Digitise")
    contours = [each for each in DRAWN.contours if length_of(each[1]) > 80]
    for number, (value, line) in enumerate(contours, 1):
        click(page, DRAWN.click_on(line))
        expect(page.get_by_role("heading", name=f"Contour {number}", exact=True)).to_be_visible()
        enter(page, -value if number == 4 else value)
    traced = [np.array(each["pixels"]) @ [1, 1j] for each in saved_work(page)["contours"]]
    covered = [
        distances_px(spaced(e, 3), t) < 5 for (_v, e), t in zip(contours, traced, strict=True)
    ]
    assert np.mean([each.mean() > 0.9 for each in covered]) > 0.8
    correct_by_hand(page)

    press(page, "3 Check")
    page.get_by_role("button", name="Contour 4, of").click()
    press(page, "2 Digitise")
    page.get_by_label("Value (mGal)", exact=True).fill(str(contours[3][0]))
    press(page, "3 Check")
    expect(page.locator("#checked")).to_contain_text("No contours cross")

    stale = page.context.new_page()
    stale.goto(page.url)
    press(page, "4 Points")
    page.get_by_label("reduction density").fill("2.4")
    page.get_by_label("Spacing of the points").fill("150")
    page.keyboard.press("Tab")
    (tmp_path / "work.json").write_text(json.dumps(saved_work(page)))
    press(stale, "Station")
    click(stale, 30 + 30j)
    expect(stale.locator("#save-fault")).to_contain_text("curator saved newer work")
    stale.close()
    assert ["409" in each for each in page_faults] == [True]
    page_faults.clear()

    press(page, "Make the points")
    link = page.get_by_role("link", name="points.csv").get_attribute("href")
    table = page.request.get(running_portal.url + link).body()
    run_tool("digitise", scan, tmp_path / "out", inputs={"work": tmp_path / "work.json"})
    assert (tmp_path / "out/points.csv").read_bytes() == table
    rows = read_csv(tmp_path / "out/points.csv")
    columns = np.array([[row["X"], row["Y"], row["bouguer_mgal"]] for row in rows], float).T
    assert DRAWN.rms_mgal(*columns) < DRAWN.interval_mgal / 4

    press(page, "Save as a draft dataset")
    expect(page.locator(".desk")).to_contain_text("digitised from a scanned map, not measured")
