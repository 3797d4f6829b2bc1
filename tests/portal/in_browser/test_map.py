"""A visitor at the map, in Chromium, against a running portal."""

import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import rasterio
from playwright.sync_api import expect

from tests.portal.visiting import count, downloaded, map_centre, rows_of, select_box, serious_faults
from tests.running import wait_for

HOSTILE = "<script>alert(1)</script>"
IDTR = 7100

# Sheet 99 spans 7°11′ to 6°51′ W and 42°50′ to 43° N. The last station lies east of it.
STATIONS = "lon,lat,A1\n-7.05,42.92,-41.5\n-7.02,42.93,-38.25\n-7.0,42.9,-9\n-6.8,42.92,5\n"
SAMPLES = "lon,lat,DR,LL1\n-7.1,42.95,2.71,=Pizarra\n"
SOUNDING = "AB/2 (m),MN/2 (m),Rho (ohm.m)\n2,0.5,100\n10,0.5,80\n50,2,12.5\n"
SOUNDING_AT = "-7.1,42.88"
VIEW = "view=10/42.92/-7.02"
CROWD = "bbox=-7.6,42.4,-7.3,42.6"


@pytest.fixture(scope="module")
def portal(running_portal, tmp_path_factory):
    folder = tmp_path_factory.mktemp("map")
    crowd = "".join(
        f"{-7.5 + n % 101 / 1e3},{42.45 + n // 101 / 1e3},2.6,\n" for n in range(10_001)
    )
    for slug, name, text, *more in [
        ("gravity", "stations.csv", STATIONS),
        ("petrophysics", "samples.csv", SAMPLES + crowd),
        ("ves", "sounding.csv", SOUNDING, "--at", SOUNDING_AT),
    ]:
        (folder / name).write_text(text)
        options = ["--campaign", IDTR, "--name", HOSTILE, "--epsg", 4326, "--publish", *more]
        running_portal.run("ingest", slug, folder / name, *options)
    return running_portal


@pytest.fixture
def visit(page, portal, page_faults):
    page.on("dialog", lambda dialog: page_faults.append(f"A script ran: {dialog.message}"))
    page.set_viewport_size({"width": 1160, "height": 560})  # software WebGL pays for each pixel
    page.emulate_media(reduced_motion="reduce")

    def open_map(state):
        page.goto(f"{portal.url}/#{state}")
        expect(page.locator("#map-busy")).to_be_hidden()

    return open_map


def column(page, heading):
    headings = page.locator("#results th").all_inner_texts()
    return page.locator(f"#results tbody td:nth-child({headings.index(heading) + 1})")


def clipboard(page):
    return page.evaluate("navigator.clipboard.readText()")


def tables_in(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [name for name in archive.namelist() if name.endswith(".csv")]
        return {Path(name).stem: rows_of(archive.read(name)) for name in names}


def run_scripts(page, folder):
    """The files that the dialog's curl and Python fetch."""
    contents = []
    for label, program in (("Copy as curl", "sh"), ("Copy as Python", sys.executable)):
        before = clipboard(page)
        page.get_by_role("button", name=label).click()
        wait_for(lambda before=before: clipboard(page) != before)
        subprocess.run([program, "-c", clipboard(page)], cwd=folder, check=True, timeout=200)
        (saved,) = folder.iterdir()
        contents.append(saved.read_bytes())
        saved.unlink()
    return contents


def test_readings_and_another_crs_are_downloaded_with_an_address_to_cite(page, visit):
    visit(f"{VIEW}&campaign={IDTR}&near={SOUNDING_AT},500&table=ves&layers=ves")
    expect(page.locator("#results th").nth(1)).to_have_text("distance (m)")
    page.locator("#results").get_by_role("button", name="Download").click()
    page.get_by_label("Format").select_option(label="Readings as CSV")
    expect(page.get_by_label("EPSG code of the geometry")).to_be_hidden()
    content = downloaded(page, "Export 1 record")
    assert [row["SPACING (m)"] for row in rows_of(content)] == ["2", "10", "50"]
    address = page.get_by_role("link", name="Address to cite").get_attribute("href")
    assert ("as_of=" in address, page.request.get(address).body()) == (True, content)

    page.locator("#results").get_by_role("button", name="Download").click()
    page.get_by_label("Format").select_option(label="Shapefile")
    page.get_by_label("EPSG code of the geometry").fill("23029")
    assert (
        "ves-23029.shp"
        in zipfile.ZipFile(io.BytesIO(downloaded(page, "Download 1 record"))).namelist()
    )
    expect(page.locator(".transfer").first).to_contain_text("up to 7 m off")
    expect(page.locator(".transfer strong")).to_have_text([re.compile("^SHP")])  # the CSV's is gone


def test_find_a_sheet_see_the_counts_and_download_three_themes(page, visit):
    visit(VIEW)
    page.get_by_role("search").get_by_role("combobox").fill("hoja 99")
    page.get_by_role("option", name="99 1:50,000 sheet").click()
    expect(page.locator("#summary")).to_have_text("5 records in the selection")
    for slug, expected in {"gravity": "3", "petrophysics": "1", "ves": "1", "tem": "0"}.items():
        expect(count(page, slug)).to_have_text(expected)

    page.locator("#download").click()
    assert serious_faults(page) == []
    tables = tables_in(downloaded(page, "Export 5 records"))
    assert {name: len(rows) for name, rows in tables.items()} == {
        "gravity": 3,
        "petrophysics": 1,
        "ves": 1,
    }


def test_from_a_box_to_the_table_the_clipboard_a_file_and_a_script(
    page, visit, tmp_path, monkeypatch
):
    visit(VIEW)
    select_box(page, (-70, -50), (70, 20))  # 70 px are 0.048°
    expect(count(page, "gravity")).to_have_text("2")

    count(page, "gravity").click()
    for _ in ("ascending", "descending"):
        page.get_by_role("button", name="A1 (mGal)").click()
    expect(column(page, "A1 (mGal)")).to_have_text(["-38.25", "-41.50"])
    page.get_by_role("button", name="Copy", exact=True).click()
    expect(page.get_by_text("Copied 2 records.")).to_be_visible()
    copied = rows_of(clipboard(page).encode(), delimiter="\t")
    assert [row["A1"] for row in copied] == ["-38.25", "-41.5"]

    page.locator("#results").get_by_role("button", name="Download").click()
    scripted = run_scripts(page, tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    exec("\n".join(re.findall("^# (.*)", clipboard(page), re.MULTILINE)[1:]), by_client := {})
    assert list(by_client["gravity"].A1) == [-41.5, -38.25]
    content = downloaded(page, "Download 2 records")
    assert [row["A1"] for row in rows_of(content)] == ["-41.5", "-38.25"]
    assert scripted == [content, content]


def test_the_dialog_and_the_campaign_page_give_grids(page, visit, portal):
    visit(f"{VIEW}&sheet=99")
    page.locator("#download").click()
    page.get_by_text("Interpolated grid: Gravity").click()
    page.get_by_label("Cell (m)").fill("250")
    with rasterio.MemoryFile(downloaded(page, "GeoTIFF")) as file, file.open() as grid:
        assert (grid.res, grid.descriptions) == ((250, 250), ("A1",))
        assert "through 3 points" in grid.tags()["method"]
    cited = re.compile(r"download\.tif\?sheet=99&value=A1&cell=250&as_of=")
    expect(page.get_by_role("link", name="Address to cite")).to_have_attribute("href", cited)

    page.goto(f"{portal.url}/campaigns/{IDTR}/")
    page.get_by_text("Interpolated grid: Gravity").click()
    page.get_by_label("Cell (m)").fill("500")
    page.get_by_label("EPSG").fill("23029")
    with page.expect_download() as download:
        page.get_by_role("button", name="netCDF").click()
    assert download.value.suggested_filename == "gravity-A1.nc"
    expect(page.locator("#transfers")).to_contain_text("up to 7 m off")


def test_a_shared_link_restores_the_view_layers_and_selection(page, visit, tmp_path):
    visit(VIEW)
    outline = [[-7.2, 42.8], [-6.9, 42.8], [-6.9, 43], [-7.2, 43], [-7.2, 42.8]]
    outline[1:1] = [[-7.2 + n / 1e3, 42.8 - n % 2 / 1e4] for n in range(1, 300)]  # so it is POSTed
    (tmp_path / "area.json").write_text(json.dumps({"type": "Polygon", "coordinates": [outline]}))
    page.locator("#tools input").set_input_files(tmp_path / "area.json")
    expect(count(page, "gravity")).to_have_text("3")
    page.get_by_role("checkbox", name="Petrophysics").uncheck()
    page.locator("#filters summary").click()
    page.locator("#filters form select").first.select_option("gravity")
    page.get_by_role("textbox", name="Value").fill("-40,5")
    page.get_by_role("button", name="Add filter").click()
    expect(count(page, "gravity")).to_have_text("2")
    count(page, "gravity").click()
    link = page.url

    page.goto("about:blank")
    visit(link.split("#")[1])
    expect(page.locator(".chip")).to_have_text(["Polygon", "Gravity: A1 ≥ -40.5 mGal"])
    expect(page.get_by_role("checkbox", name="Petrophysics")).not_to_be_checked()
    expect(column(page, "A1 (mGal)")).to_have_text(["-38.25", "-9.00"])
    page.mouse.move(*map_centre(page))
    expect(page.locator("#readout")).to_contain_text(
        re.compile(r"42\.(899|900).* 7\.0(49|50).*23030")
    )

    page.locator("#results tbody input").first.check()
    expect(page.locator("#download")).to_contain_text("✓ 1")
    page.get_by_role("search").get_by_role("combobox").fill(str(IDTR))
    page.get_by_role("option", name=f"Campaign {IDTR}").click()
    expect(page.locator(".chip")).to_have_text([HOSTILE])
    page.go_back()
    expect(page.locator(".chip")).to_have_text(["Polygon", "Gravity: A1 ≥ -40.5 mGal"])


def test_a_link_without_a_view_leads_to_its_selection_in_an_open_tab_too(page, visit, portal):
    (sounding,) = portal.get_json(f"/api/v1/themes/ves/records/?campaign={IDTR}")["results"]
    for link, centre in [
        (CROWD, r"42\.50\d*/-7\.450"),
        ("sheet=99", r"42\.91\d*/-7\.02"),
        (f"sheet=99&record=ves/{sounding['ID']}", r"42\.880\d*/-7\.100"),
        (f"record=ves/{sounding['ID']}", r"42\.880\d*/-7\.100"),
        (f"campaign={IDTR}", r"42\.70\d*/-7\.150"),
    ]:
        page.goto(f"{portal.url}/#{link}")
        expect(page).to_have_url(re.compile(rf"view=[\d.]+/{centre}"))


def test_over_the_limit_the_page_offers_the_export(page, visit, tmp_path):
    visit(f"{CROWD}&table=petrophysics")
    expect(page.locator("#results")).to_contain_text(
        "10,001 records, and the table's limit is 10,000"
    )
    page.get_by_role("button", name="Export them all").click()
    page.get_by_role("dialog").get_by_role("combobox").select_option("csv")
    scripted = run_scripts(page, tmp_path)
    content = downloaded(page, "Export 10,001 records")
    assert len(rows_of(content)) == 10_001
    assert scripted == [content, content]

    page.evaluate("location.hash = 'bbox=-7.6,42.4,-7.3,42.4595&table=petrophysics'")
    expect(page.locator("#results .badge")).to_have_text("1,010 records")
    for top_px in (14_000, 13_900, 14_050, 10**6):
        page.locator(".rows").evaluate("(rows, top) => rows.scrollTo(0, top)", top_px)
        in_view = page.locator(f"tr[aria-rowindex='{min(top_px // 28 + 3, 1011)}']")
        expect(in_view).to_be_in_viewport()
        ids = [int(each) for each in column(page, "ID").all_inner_texts()]
        assert ids == list(range(ids[0], ids[0] + len(ids)))
        assert len(ids) < 40


def test_a_click_plots_a_sounding_and_a_hostile_name_stays_text(page, visit):
    visit("view=13/42.88/-7.1")
    page.mouse.click(*map_centre(page))
    record = page.locator("#record")
    expect(record.locator(".plot :is(canvas, svg)").first).to_be_visible()
    expect(record.get_by_role("link", name=HOSTILE)).to_be_visible()

    page.get_by_role("search").get_by_role("combobox").fill("alert")
    page.get_by_role("listbox").get_by_role("option", name=HOSTILE).click()
    expect(page.locator(".chip")).to_have_text(HOSTILE)
    count(page, "gravity").click()
    expect(page.locator("#results td", has_text=HOSTILE)).to_have_count(4)
    page.locator("#filters summary").click()
    page.get_by_role("button", name="Options for Gravity").click()
    assert serious_faults(page) == []


def test_on_a_phone_by_keyboard_with_a_failing_server(page, visit, page_faults):
    page.set_viewport_size({"width": 390, "height": 780})
    visit("view=10/42.95/-7.1")
    page.get_by_role("button", name="Radius").press("Enter")
    page.keyboard.press("Enter")
    page.keyboard.press("ArrowUp")
    page.wait_for_url(lambda url: "42.95000" not in url, wait_until="commit")
    page.keyboard.press("Enter")
    expect(page.locator(".chip")).to_contain_text("Within 5.")

    page.route("**/table/*", lambda route: route.fulfill(status=503), times=1)
    page.get_by_role("button", name="Themes").click()
    count(page, "petrophysics").click()
    page.get_by_role("button", name="Try again").click()
    page.get_by_role("button", name="Copy", exact=True).click()
    expect(page.get_by_text("Copied 1 record.")).to_be_visible()
    assert "\t'=Pizarra" in clipboard(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page_faults[:] = [each for each in page_faults if "503" not in each]
