"""From a curator's upload, through the worker, to a visitor's download."""

from playwright.sync_api import expect

HEADER = "Estación;Longitud;Latitud;Anomalía de Bouguer (mGal)\r\n"
GOOD = "Peñón;-1,20;38,10;-12,5\r\nCañada;-1,21;38,11;-13,25\r\n"
BAD = "Río;-1,22;38,12;doce\r\nÁlamo;38,13;-1,23;-14\r\n"


def choose(page, text):
    file = {"name": "gravimetría.csv", "mimeType": "text/csv", "buffer": text.encode("cp1252")}
    page.locator("input[type=file]").set_input_files(file)


def sign_in(page, portal):
    page.goto(f"{portal.url}/admin/")
    page.get_by_label("Username").fill("curator")
    page.get_by_label("Password").fill(portal.password)
    page.get_by_role("button", name="Log in").click()


def test_a_curator_mends_a_file_and_publishes_it(page, running_portal):
    sign_in(page, running_portal)
    page.locator(".desk-cards").get_by_role("link", name="Upload data").click()
    choose(page, HEADER + GOOD + BAD)
    page.get_by_role("button", name="Check the files").click()
    faults = page.locator("#faults tbody tr")
    expect(faults).to_contain_text(["doce", "swapped"])
    expect(page.locator("#files")).to_contain_text("cp1252")

    choose(page, HEADER + GOOD + BAD.replace("doce", "-12").replace("38,13;-1,23", "-1,23;38,13"))
    page.get_by_label("Campaign number").fill("4321")
    page.get_by_label("Campaign name").fill("<script>alert(1)</script>")
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_role("status")).to_contain_text("Theme: Gravity. Records: 4.")
    page.get_by_role("button", name="Load as a draft").click()
    expect(page.locator("#statistics")).to_contain_text("-14")
    expect(page.locator(".desk-map canvas")).to_be_visible()
    count = "/api/v1/themes/gravity/count/?campaign=4321"
    assert running_portal.get_json(count)["count"] == 0

    page.get_by_role("button", name="Publish").click()
    expect(page.locator("#status")).to_contain_text("Published")
    assert running_portal.get_json(count)["count"] == 4
