"""From a depositor's upload, past a partner's look and a curator's comment, to the public."""

from pathlib import Path

from playwright.sync_api import expect

from tests.portal.desk_visits import press, sign_in, start_upload
from tests.portal.visiting import rows_of, serious_faults

TABLE = "Longitud;Latitud;Anomalía de Bouguer (mGal)\n-5,20;39,10;-12,5\n-5,21;39,11;-13,25\n"


def test_a_depositor_a_curator_and_a_partner(page, running_portal):
    def become(name):
        page.context.clear_cookies()
        page.context.add_cookies(sessions[name])

    def click(name):
        page.get_by_role("button", name=name, exact=True).click()

    sign_in(page, running_portal, "admin")
    sessions = {"admin": page.context.cookies(), "partner": []}
    page.locator(".desk-cards").get_by_role("link", name="Depositors").click()
    page.get_by_label("User name").fill("acme")
    click("Save the depositor")
    password = page.locator("#password").inner_text()
    page.context.clear_cookies()
    sign_in(page, running_portal, "acme", password)
    sessions["acme"] = page.context.cookies()
    start_upload(page, running_portal, {"vega.csv": TABLE})
    page.get_by_label("Campaign name").fill("Vega <b>baja</b>")
    press(page, "load")
    draft = page.url
    page.get_by_label("Message for the curator").fill("Two stations.")
    assert serious_faults(page) == []
    click("Submit the delivery")
    expect(page.locator("#submission")).to_contain_text("waiting for a curator")
    expect(page.get_by_role("link", name="Upload corrections")).to_have_count(0)

    become("admin")
    page.goto(f"{running_portal.url}/admin/submissions/")
    page.locator("#queue").get_by_role("link", name="Vega <b>baja</b>").click()
    page.get_by_label("Comment, if you return it").fill("Which density?")
    click("Return with the comment")
    page.get_by_role("link", name="Private links").click()
    page.get_by_label("Who it is for").fill("The river authority")
    click("Make a link")
    address = page.locator("#address").inner_text()

    become("partner")
    page.goto(address)
    expect(page.get_by_role("heading", level=1)).to_have_text("Vega <b>baja</b>")
    expect(page.locator(".desk-map canvas")).to_be_visible()
    assert serious_faults(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="csv", exact=True).click()
    rows = rows_of(Path(download.value.path()).read_bytes())
    assert [row["A1"] for row in rows] == ["-12.5", "-13.25"]
    click("es")
    expect(page.locator("#private")).to_contain_text("no están publicados")
    assert address.partition("#")[2] not in page.url + running_portal.output

    become("acme")
    page.goto(f"{running_portal.url}/admin/submissions/")
    expect(page.locator("#deliveries")).to_contain_text("Which density?")
    page.goto(draft)
    click("Submit the delivery")
    expect(page.get_by_role("button", name="Take it back")).to_be_visible()
    become("admin")
    page.goto(draft)
    click("Accept")
    expect(page.locator(".desk-effect")).to_contain_text("Version 1 becomes visible.")
    click("Publish")
    expect(page.locator("#submission")).to_contain_text("Version 1: accepted.")
    expect(page.locator("#status")).to_contain_text("Published")
