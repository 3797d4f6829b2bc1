"""Correcting and publishing on the desk, with a second tab that has been left open."""

import json

from playwright.sync_api import expect

from tests.portal.desk_visits import sign_in
from tests.portal.visiting import serious_faults

IDTR = 1204
ROWS = "station,lon,lat,A1\nE-1,-5.50,39.50,-12.5\nE-2,-5.51,39.51,-13.25\n"


def test_a_correction_from_embargo_to_withdrawal(page, page_faults, running_portal, tmp_path):
    (file := tmp_path / "stations.csv").write_text(ROWS)
    loading = ("ingest", "gravity", file, "--campaign", IDTR, "--name", "Tajo", "--json")
    dataset = json.loads(running_portal.run(*loading).stdout)["dataset"]
    desk = f"{running_portal.url}/admin/themes/dataset/{dataset}/change/"

    def public():
        found = running_portal.get_json(f"/api/v1/themes/gravity/records/?campaign={IDTR}")
        return {each["ID"]: each["A1"] for each in found["results"]}

    def click(name, tab=page):
        tab.get_by_role("button", name=name, exact=True).click()

    sign_in(page, running_portal)
    stale = page.context.new_page()
    stale.goto(desk)
    page.goto(desk)
    page.get_by_label("Release date").fill("2199-01-01")
    click("Publish")
    expect(page.locator(".desk-effect")).to_contain_text(
        "On 2199-01-01: Version 1 becomes visible."
    )
    click("Publish")
    expect(page.locator("#status")).to_contain_text("Visitors see it from")
    click("Publish", stale)
    expect(stale.locator(".messagelist .error")).to_contain_text("to be seen from 2199-01-01")
    assert public() == {}

    page.get_by_label("Release date").fill("")
    click("Save the release date")
    page.evaluate("document.querySelector('[name=tick]').required = false")
    click("Publish")
    expect(page.get_by_role("alert")).to_contain_text("Tick each warning")
    assert (public(), serious_faults(page)) == ({}, [])
    page.get_by_label("were to stay hidden until 2199-01-01").check()
    click("Publish")
    expect(page.locator("#status")).to_contain_text("See its public page")
    old_id = min(public())

    campaign = f"{running_portal.url}/admin/themes/campaign/{IDTR}/change/"
    for tab, field, text in ((page, "name", "Tajo Sur"), (stale, "client", "Minas")):
        tab.goto(campaign)
        tab.locator(f"[name={field}]").fill(text)
    click("Save")
    expect(page.locator(".errorlist")).to_contain_text("“Tajo” becomes “Tajo Sur”")
    page.get_by_label("Show these changes to visitors").check()
    click("Save")
    expect(page.locator(".messagelist .success")).to_be_visible()
    click("Save", stale)
    expect(stale.locator(".errorlist")).to_contain_text("since the page was opened")
    saved = running_portal.get_json(f"/api/v1/campaigns/{IDTR}/")
    assert (saved["name"], saved["client"]) == ("Tajo Sur", "")
    stale.close()

    page.goto(desk)
    click("Español")
    page.locator("[name=record]").fill("e-1")
    click("Editar")
    expect(page.locator("[name=A1]")).to_have_value("-12,5")
    page.locator("[name=A1]").fill("-1.250")
    click("Guardar como borrador")
    expect(page.locator(".errorlist")).to_contain_text("separador")
    page.locator("[name=A1]").fill("-21,5")
    page.locator("[name=note]").fill("Cifras cambiadas.")
    click("Guardar como borrador")
    expect(page.locator("#differences")).to_contain_text("modificados: 1")
    click("English")
    assert list(public().values()) == [-12.5, -13.25]
    click("Publish")
    expect(page.locator(".desk-effect")).to_contain_text("What changes: A1 (1).")
    click("Publish")
    expect(page.locator("#status")).to_contain_text("See its public page")
    second = page.url

    page.goto(f"{running_portal.url}/themes/gravity/{old_id}/")
    expect(page.locator("#fate tr").last).to_contain_text("-12.5-21.5")
    page.get_by_role("link", name="Open the current version").click()
    expect(page.locator(".fields")).to_contain_text("-21.5")

    page.goto(second)
    click("Withdraw")
    page.get_by_label("Records that visitors can see now will go: 2.").check()
    page.get_by_label("still answer old links: 1.").check()
    page.get_by_label("Reason").fill("The base was wrong.")
    click("Withdraw")
    expect(page.locator("#status")).to_contain_text("Withdrawn")
    page.get_by_role("link", name="History").click()
    expect(page.locator("#history tbody tr").first).to_contain_text("curator on the desk")
    page.goto(f"{running_portal.url}/campaigns/{IDTR}/")
    expect(page.locator("#withdrawn")).to_contain_text("The base was wrong.")
    page_faults[:] = [each for each in page_faults if "410" not in each]
    assert (public(), serious_faults(page)) == ({}, [])
