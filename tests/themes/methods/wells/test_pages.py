from playwright.sync_api import expect

from tests.archive import load
from tests.themes.methods.wells.files import PDF, folder_of, las

LITHOLOGY = "#INICIO_LITOLOGIA\n# 7=Limos\n# 8=Margas\n#FIN_LITOLOGIA"
CURVES = "DEPT.M :\nGR.API :\nRT.OHMM :\nTESTD. :"
DATA = "\n".join(
    f"{depth} {depth + 0.5} {2 * depth + 1} {7 + (depth > 40)}" for depth in range(101)
)


def test_a_well_shows_its_documents_and_tracks_that_read_out_and_zoom(page, live_server, tmp_path):
    files = {"a.las": las("A-1", LITHOLOGY, curves=CURVES, data=DATA), "A-1 report.pdf": PDF}
    dataset = load("hydrocarbon-wells", folder_of(tmp_path, files))
    page.goto(f"{live_server.url}/themes/hydrocarbon-wells/{dataset.first_id}/")
    link = page.locator(".well-documents").get_by_role("link", name="A-1 report.pdf")
    assert page.request.get(live_server.url + link.get_attribute("href")).body() == PDF
    expect(page.locator(".curve-summary")).to_contain_text("100.5")

    axis = page.locator(".track.depth > svg")
    axis.scroll_into_view_if_needed()
    box = axis.bounding_box()

    def point_at(fraction):
        page.mouse.move(box["x"] + 300, box["y"] + fraction * box["height"])

    point_at(0.3)
    expect(page.locator(".track .value")).to_have_text(["30.5", "61"])
    expect(page.locator(".rocks .track-class")).to_have_text("Limos")

    page.mouse.down()
    point_at(0.7)
    page.mouse.up()
    point_at(0.75)
    expect(page.locator(".track .value")).to_have_text(["60.5", "121"])
    expect(page.locator(".rocks .track-class")).to_have_text("Margas")

    page.get_by_role("checkbox", name="RT").uncheck()
    expect(page.locator(".track:visible .curve")).to_have_count(1)
