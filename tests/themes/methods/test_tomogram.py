from playwright.sync_api import expect

from tests.archive import load
from tests.formats.sounding_files import saved

# 10 ohm·m on the left and 1000 on the right. The outline leaves out the lower half.
MODEL = '"X-location" "Elevation" "Resistivity"\n' + "".join(
    f"{x} {z} {10 if x < 50 else 1000}\n" for x in range(0, 101, 10) for z in (80, 90, 100)
)
OUTLINE = "4 1\n0 100\n100 100\n100 90\n0 90\n"
PIXEL = """(canvas, [x, y]) =>
    [...canvas.getContext("2d").getImageData(x * canvas.width, y * canvas.height, 1, 1).data]"""


def test_a_model_is_coloured_blanked_and_read_out(page, live_server, tmp_path):
    paths = [saved(tmp_path, "p_R.dat", MODEL).path, saved(tmp_path, "p_R.bln", OUTLINE).path]
    dataset = load("ert", paths, at=(-3.7, 40.4, -3.699, 40.4))
    page.goto(f"{live_server.url}/themes/ert/{dataset.first_id}/")
    canvas = page.locator("#plots canvas")
    canvas.hover(position={"x": 85, "y": 20})
    expect(page.locator(".viewer-foot")).to_contain_text("Distance 0 m · Elevation 100 m · 10 Ω·m")
    left, right, below = (
        canvas.evaluate(PIXEL, at) for at in ([0.2, 0.2], [0.8, 0.2], [0.2, 0.55])
    )
    assert left[2] > 2 * left[0]
    assert right[0] > 2 * right[2]
    assert below == [255] * 4
