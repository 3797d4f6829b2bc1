from playwright.sync_api import expect

# In sheet 1000, where no other test puts data.
STATIONS = "lon,lat,A1\n-6.85,37.2,41\n-6.8,37.25,38\n-6.75,37.2,35\n-6.8,37.18,39\n"


def test_a_visitor_takes_the_map_of_the_selected_sheet(page, running_portal, tmp_path):
    (tmp_path / "stations.csv").write_text(STATIONS)
    running_portal.run(
        "ingest", "gravity", tmp_path / "stations.csv", "--campaign=7200", "--publish"
    )
    page.goto(f"{running_portal.url}/#sheet=H-1000")
    panel = page.locator("#sheet-maps")
    panel.get_by_label("Quantity to map").select_option(label="Bouguer anomaly")
    expect(panel.get_by_role("button", name="PNG images")).to_be_disabled()
    with page.expect_download() as saved:
        panel.get_by_role("button", name="PDF map").click()
    assert saved.value.suggested_filename == "BOUGUER_1000.pdf"
    assert saved.value.path().read_bytes().startswith(b"%PDF")

    page.goto(f"{running_portal.url}/#sheet=1000,1001")
    expect(panel).to_be_hidden()
