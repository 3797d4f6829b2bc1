"""From a line on the map to a fitted and saved section."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from formats.profiles import gravity_section
from processing.tools.model.section import Model
from tests.processing.running import read_csv

# Far from the other tests' data.
LON, LAT, ZOOM = -8.0, 38.0, 11.4


@pytest.fixture(scope="module")
def portal(running_portal, tmp_path_factory):
    """A basin's low under a hill. Every seventh station has no height."""
    lon, lat = np.meshgrid(LON + np.linspace(-0.1, 0.1, 60), LAT + np.linspace(-0.006, 0.006, 5))
    km = 88 * (lon.ravel() - LON)
    anomaly, height = 20 + 0.8 * km - 7 / (1 + (km / 1.5) ** 2), 500 + 90 * np.cos(km / 2)
    rows = zip(lon.ravel(), lat.ravel(), anomaly, height, strict=True)
    lines = [f"{x},{y},{g},{z if n % 7 else ''}" for n, (x, y, g, z) in enumerate(rows)]
    path = tmp_path_factory.mktemp("section") / "stations.csv"
    path.write_text("\n".join(["lon,lat,A1,COORZ", *lines]))
    running_portal.run("ingest", "gravity", path, "--campaign=7007", "--epsg=4326", "--publish")
    return running_portal


def misfit(page):
    return float(page.locator("#misfit").inner_text())


def click_in(page, selector, across, down):
    box = page.locator(selector).bounding_box()
    page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])


def drag(page, handle, right, down):
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def type_in(page, label, text):
    field = page.get_by_label(label)
    field.select_text()
    field.press_sequentially(text + "\n")


def saved(page, path):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save", exact=True).click()
    download.value.save_as(path)
    return json.loads(path.read_text())


def test_a_drawn_profile_is_modelled_fitted_saved_and_opened_again(portal, page, tmp_path):
    page.goto(f"{portal.url}/#view={ZOOM}/{LAT}/{LON}")
    page.get_by_role("button", name="Profile", exact=True).click()
    click_in(page, "#map", 0.15, 0.5)
    click_in(page, "#map", 0.85, 0.5)
    panel = page.locator("#profile")
    for name in ("Bouguer", "Regional", "Residual", "Height"):
        expect(panel.locator(".chart")).to_contain_text(name)
    panel.get_by_label("Density").fill("2.5")
    panel.get_by_label("Density").press("Enter")
    expect(panel).to_contain_text("have no height, so they stay at density 2.67")
    with page.expect_download() as download:
        panel.get_by_role("button", name="CSV").click()
    assert read_csv(download.value.path())[0]["reduction_density_g_cm3"] == "2.5"
    panel.get_by_label("Density").fill("2.67")
    panel.get_by_label("Density").press("Enter")
    expect(panel).not_to_contain_text("have no height")

    panel.get_by_role("link", name="Model this profile").click()
    page.get_by_role("button", name="Draw a body").click()
    misfits = [misfit(page)]
    for corner in [(0.42, 0.03), (0.62, 0.03), (0.57, 0.25), (0.47, 0.25), (0.42, 0.03)]:
        click_in(page, "#earth", *corner)
    type_in(page, "Density (g/cm³)", "2,45")
    type_in(page, "Density (g/cm³)", "2670")
    expect(page.locator("#inspector")).to_contain_text("The most is 25.")
    expect(page.locator("#inspector li")).to_contain_text("2.45")
    type_in(page, "Density (g/cm³)", "2.5")
    misfits.append(misfit(page))
    drag(page, page.locator("[data-vertex='2']"), 0, 30)
    misfits.append(misfit(page))
    page.keyboard.press("Shift+ArrowDown")
    misfits.append(misfit(page))
    with page.expect_response("**/gravity/model/"):
        page.get_by_role("button", name="Fit").click()
    expect(page.locator("#fit .spinner")).to_have_count(0)
    misfits.append(misfit(page))
    assert (np.diff(misfits) < 0).all(), misfits
    assert misfits[-1] < misfits[0] / 2

    # The page computes on its own, and must agree with the server, in 2.5D too.
    type_in(page, "Strike from", "-700")
    type_in(page, "Strike to", "-9000")
    expect(page.locator("#inspector")).to_contain_text("It must be greater than -700.")
    expect(page.locator("#unsaved")).to_be_visible()
    section = saved(page, tmp_path / "section.json")
    expect(page.locator("#unsaved")).to_be_hidden()
    assert section["bodies"][0]["strike_m"] == [-700, None]
    assert section["line"][0] < LON < section["line"][2]
    assert section["line"][1::2] == pytest.approx([LAT, LAT], abs=0.001)
    rms = Model(gravity_section.from_json(section)).rms_mgal
    assert misfit(page) == pytest.approx(rms, abs=0.0006)
    page.get_by_role("button", name="Delete body").click()
    assert misfit(page) == misfits[0]
    profile_url = page.url
    page.locator("#file").set_input_files(tmp_path / "section.json")
    expect(page.locator("#misfit")).to_have_text(f"{rms:.3f}")

    # The file did not take the profile's place, whose own work can be given up.
    assert page.url == f"{portal.url}/section/"
    page.goto(profile_url)
    expect(page.locator("#unsaved")).to_be_visible()
    assert misfit(page) == misfits[0]
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Start again").click()
    expect(page.locator("#unsaved")).to_be_hidden()


def test_shared_vertices_move_together_and_work_survives_a_reload(portal, page, tmp_path):
    page.goto(f"{portal.url}/section/")
    page.get_by_role("button", name="Try a synthetic example").click()
    page.get_by_role("button", name="Basin").press("Enter")
    corners = [page.locator(f"[data-vertex='{n}']").bounding_box() for n in (3, 4)]
    page.get_by_role("button", name="Draw a body").click()
    for box, down in [(corners[0], 3), (corners[1], 3), (corners[1], 90)]:
        page.mouse.click(box["x"] + 5, box["y"] + down)
    page.keyboard.press("Enter")
    drag(page, page.locator("[data-vertex='0']"), 5, 25)
    drag(page, page.locator("[data-edge='0']"), 0, 15)
    page.keyboard.press("Control+z")
    page.reload()
    basin, added = (each["vertices"] for each in saved(page, tmp_path / "s.json")["bodies"])
    assert (len(basin), len(added)) == (8, 3)
    assert added[:2] == basin[3:5]
    assert basin[3]["elevation_m"] < -100
