"""From a curator's upload, through the worker, to a visitor's download."""

from playwright.sync_api import expect

from tests.portal.desk_visits import sign_in
from tests.portal.visiting import count, downloaded, rows_of, select_box, serious_faults

HEADER = "Estación;Longitud;Latitud;Anomalía de Bouguer (mGal)\r\n"
GOOD = "Peñón;-1,20;38,10;-12,5\r\nCañada;-1,21;38,11;-13,25\r\n"
BAD = "Río;-1,22;38,12;doce\r\nÁlamo;38,13;-1,23;-14\r\n"


def choose(page, text):
    file = {"name": "gravimetría.csv", "mimeType": "text/csv", "buffer": text.encode("cp1252")}
    page.locator("input[type=file]").set_input_files(file)


def test_a_curator_mends_a_file_and_a_visitor_downloads_it(page, running_portal):
    sign_in(page, running_portal)
    page.locator(".desk-cards").get_by_role("link", name="Upload data").click()
    choose(page, HEADER + GOOD + BAD)
    page.get_by_role("button", name="Check the files").click()
    faults = page.locator("#faults tbody tr")
    expect(faults).to_contain_text(["doce", "swapped"])
    expect(page.locator("#files")).to_contain_text("cp1252")
    assert serious_faults(page) == []

    choose(page, HEADER + GOOD + BAD.replace("doce", "-12").replace("38,13;-1,23", "-1,23;38,13"))
    page.get_by_label("Campaign number").fill("4321")
    page.get_by_label("Campaign name").fill("<script>alert(2)</script>")
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_role("status")).to_contain_text("Theme: Gravity. Records: 4.")
    page.get_by_role("button", name="Load as a draft").click()
    expect(page.locator("#statistics")).to_contain_text("-14")
    expect(page.locator(".desk-map canvas")).to_be_visible()
    assert serious_faults(page) == []
    counted = "/api/v1/themes/gravity/count/?campaign=4321"
    assert running_portal.get_json(counted)["count"] == 0

    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".desk-effect")).to_contain_text("Version 1 becomes visible.")
    page.get_by_role("button", name="Publish").click()
    expect(page.locator("#status")).to_contain_text("Published")
    assert running_portal.get_json(counted)["count"] == 4

    page.context.clear_cookies()
    page.goto(f"{running_portal.url}/campaigns/?search=alert")
    assert serious_faults(page) == []
    page.locator("a[href='/campaigns/4321/']").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("<script>alert(2)</script>")
    assert serious_faults(page) == []

    page.goto(f"{running_portal.url}/#view=11/38.105/-1.205&layers=gravity")
    expect(page.locator("#map-busy")).to_be_hidden()
    select_box(page, (-29, -37), (29, 37))  # 0.01° each way
    expect(count(page, "gravity")).to_have_text("2")
    count(page, "gravity").click()
    page.locator("#results").get_by_role("button", name="Download").click()
    rows = rows_of(downloaded(page, "Download 2 records"))
    assert [row["A1"] for row in rows] == ["-12.5", "-13.25"]


def test_a_curator_runs_a_tool_and_saves_its_result_as_a_draft(page, running_portal):
    sign_in(page, running_portal)
    page.goto(f"{running_portal.url}/admin/tools/bouguer/")
    assert serious_faults(page) == []
    # GRS80 gives 980,169.83 mGal at 40° N, so a station at sea level there has 10 mGal.
    choose(page, "lon;lat;cota;g\r\n-3,0;40,0;0;980179,83\r\n")
    page.locator("[name=epsg]").fill("4326")
    page.get_by_role("button", name="Run").click()
    page.get_by_role("button", name="Save as a draft dataset").click()
    expect(page.get_by_role("status")).to_contain_text("Theme: Gravity. Records: 1.")
    page.get_by_label("Campaign number").fill("4322")
    page.get_by_role("button", name="Load as a draft").click()
    expect(page.locator("#statistics tr", has_text="A1")).to_contain_text("10")
