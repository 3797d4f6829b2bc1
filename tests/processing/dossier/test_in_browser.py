"""The map's button, on a real portal."""

from playwright.sync_api import expect

from tests.downloads.opening import unzipped
from tests.processing.dossier.asking import report_of

IDTR = 7461


def test_one_button_gives_the_dossier_even_after_a_reload(running_portal, page, tmp_path):
    (path := tmp_path / "stations.csv").write_text("lon,lat,A1\n0.61,42.3,10\n0.62,42.3,20.5\n")
    running_portal.run("ingest", "gravity", path, "--campaign", IDTR, "--epsg", 4326, "--publish")
    page.context.add_cookies(
        [{"name": "django_language", "value": "es", "url": running_portal.url}]
    )
    page.goto(running_portal.url)
    expect(page.locator("#themes li").first).to_be_visible()
    expect(page.locator("#dossier")).to_be_hidden()

    page.goto(f"{running_portal.url}/#near=0.61,42.3,2000&gravity.A1__gte=15")
    page.route("**/exports/*/", lambda route: route.fulfill(json={"state": "queued"}))
    page.get_by_label("Con documentos").check()
    with page.expect_request("**/dossiers/") as asked, page.expect_request("**/exports/*/"):
        page.get_by_role("button", name="Obtener el dosier").click()
    given = {"near": "0.61,42.3,2000", "gravity.A1__gte": "15"}
    assert asked.value.post_data_json == {"filter": given, "documents": True}
    page.reload()
    with page.expect_download() as download:
        page.unroute("**/exports/*/")
    report = report_of(unzipped(download.value.path()))
    assert "La selección contiene 1 registro de 1 tema" in report
    assert "20,5" in report
