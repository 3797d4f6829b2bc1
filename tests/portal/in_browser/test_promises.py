"""The map while the archive is corrected under it, on the smallest phone and in Spanish."""

import io
import re
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from tests.portal.visiting import count, overlapping

# Far from the other tests' data.
STATIONS = "lon,lat,A1\n1.1,41.9,10\n1.11,41.9,20.5\n1.12,41.9,30\n"
CORRECTED = "lon,lat,A1\n1.1,41.9,10\n1.11,41.9,21.5\n"
IDTR = 7180
CONTROLS = "#search, #tools, .maplibregl-ctrl, .transfer, #download, #sidebar-toggle, #summary"


def test_ticks_counts_and_exports_outlast_a_correction(running_portal, page, page_faults, tmp_path):
    def publish(slug, text, *more):
        (path := tmp_path / "stations.csv").write_text(text)
        options = ["--campaign", IDTR, "--epsg", 4326, "--publish", *more]
        running_portal.run("ingest", slug, path, *options)
        found = running_portal.get_json(f"/api/v1/themes/{slug}/records/?campaign={IDTR}")
        return [each["ID"] for each in found["results"]]

    publish("petrophysics", "lon,lat,DR\n1.1,41.91,2.7\n", "--epsg", 4230)  # with a warning
    old = publish("gravity", STATIONS)
    ticks = ",".join(map(str, old))
    (first, *_) = running_portal.get_json(f"/map/gravity/followed/?ids={ticks}")["records"]
    page.set_viewport_size({"width": 320, "height": 568})
    page.emulate_media(reduced_motion="reduce")
    page.context.add_cookies(
        [{"name": "django_language", "value": "es", "url": running_portal.url}]
    )
    page.goto(f"{running_portal.url}/#view=10/41.9/1.1&campaign={IDTR}&ticked.gravity={ticks}")
    expect(count(page, "gravity")).to_have_text("3")
    expect(page.locator(".maplibregl-ctrl-attrib")).to_contain_text("IGN")
    assert overlapping(page, CONTROLS) == []
    page.locator("#download").click()
    dialog = page.get_by_role("dialog")
    expect(dialog.locator(".ticked li")).to_have_count(3)

    new = publish("gravity", CORRECTED, "--replaces", first["dataset"])
    dialog.locator(".primary").click()
    expect(page.locator("#transfers")).to_contain_text("3 registros, pero el fichero contiene 2")
    expect(page.locator("#transfers").get_by_role("link", name=f"ID {old[2]}")).to_be_attached()
    expect(page).to_have_url(re.compile(rf"ticked\.gravity={new[0]},{new[1]}\b"))
    expect(count(page, "gravity")).to_have_text("2")

    page.route("**/exports/*/", lambda route: route.fulfill(status=502))
    page.locator("#download").click()
    dialog.get_by_role("checkbox", name="Petrof").check()
    dialog.locator(".primary").click()
    expect(page.locator("#transfers")).to_contain_text("El servidor no responde")
    page.reload()
    with page.expect_download() as download:
        page.unroute("**/exports/*/")
    assert (
        "README.txt"
        in zipfile.ZipFile(io.BytesIO(Path(download.value.path()).read_bytes())).namelist()
    )
    page_faults[:] = [each for each in page_faults if "502" not in each]

    page.locator("#sidebar-toggle").click()
    expect(page.locator("#themes .count").nth(1)).to_have_text("1")  # the empty themes come last
    count(page, "petrophysics").click()
    note = page.locator("#results .panel-note")
    expect(note).to_contain_text("hasta 7 m")
    assert note.evaluate("e => e.scrollWidth <= e.clientWidth && e.clientHeight > 50")
    row = page.locator("#results tbody tr").first.bounding_box()
    assert row["y"] + row["height"] <= page.locator(".sidebar").bounding_box()["y"]
    page.locator("#sidebar-toggle").click()
    page.locator("#filters summary").click()
    page.locator("#filters form select").first.select_option("gravity")
    page.get_by_role("textbox", name="Valor").fill("20,856")
    page.keyboard.press("Enter")
    expect(page.locator("#chips")).to_contain_text("A1 ≥ 20,856")
    page.go_back()
    for width, height in [(568, 320), (1160, 560)]:
        page.set_viewport_size({"width": width, "height": height})
        assert overlapping(page, CONTROLS) == []
    count(page, "gravity").click()
    for _ in ("ascending", "descending"):
        page.get_by_role("button", name="A1 (mGal)").click()
    expect(page).to_have_url(re.compile(r"sort\.gravity=-A1"))
    expect(page.locator("#results tbody tr").first).to_contain_text("21,5")
