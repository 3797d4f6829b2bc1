import numpy as np
import pytest
from PIL import Image, ImageDraw

from geophysics.digitising.ink import BLOCK_PX, MARGIN_PX, Ink
from geophysics.digitising.lines import length_of, spaced
from geophysics.digitising.tracing import Stop, trace
from tests.scanned_maps import ScannedMap, distances_px

STYLES = {
    "thin": {"line_px": 1, "label_px": 11, "noise": 20, "jpeg_quality": 40},
    "thick": {"line_px": 4, "label_px": 22, "interval_mgal": 2},
    "dashed": {"dashes": (5, 3), "interval_mgal": 2},
    "close": {"interval_mgal": 0.6, "line_px": 1.5, "index_px": 3, "label_px": 11},
    "crossed": {"graticule_px": 1.5, "roads": 2, "colour": "#8a4a20"},
}


def ink_of(pixels):
    height, width = pixels.shape[:2]
    return Ink(lambda left, top, right, bottom: pixels[top:bottom, left:right], width, height)


def sheet(*lines, size=400):
    picture = Image.new("L", (4 * size, 4 * size), 255)
    for line in lines:
        ImageDraw.Draw(picture).line([(4 * e.real, 4 * e.imag) for e in line], 0, 10, "curve")
    return ink_of(np.asarray(picture.reduce(4)))


def arc(centre, radius, start_deg=0, end_deg=360):
    return centre + radius * np.exp(1j * np.radians(np.linspace(start_deg, end_deg, 200)))


@pytest.mark.parametrize(("seed", "style"), list(enumerate(STYLES, 20)))
def test_one_click_traces_most_contours_from_end_to_end(seed, style):
    drawn = ScannedMap(seed, 900, **STYLES[style])
    ink, whole = ink_of(drawn.pixels), []
    for line in (line for _value, line in drawn.contours if length_of(line) > 80):
        found = trace(ink, drawn.click_on(line)).places
        is_covered = (distances_px(spaced(line, 3), found) < 5).mean() > 0.9
        whole.append(is_covered and distances_px(spaced(found, 3), line).max() < 6)
    assert np.mean(whole) > 0.8


def test_a_broken_ring_is_closed_and_lies_on_the_middle_of_the_ink():
    ink = sheet(arc(200 + 200j, 120, 0, 170), arc(200 + 200j, 120, 178, 350))
    found = trace(ink, 203 + 323j)
    assert found.stops == (Stop.CLOSED, Stop.CLOSED)
    assert found.places[0] == found.places[-1]
    assert np.abs(found.places - (200 + 200j)) == pytest.approx(120, abs=0.7)
    assert length_of(found.places) == pytest.approx(2 * np.pi * 120, rel=0.01)


def test_it_stops_at_a_fork_and_says_so():
    ink = sheet([20 + 200j, 200 + 200j], arc(200 + 0j, 200, 90, 40), arc(200 + 400j, 200, -90, -40))
    found = trace(ink, 100 + 200j)
    assert set(found.stops) == {Stop.FADED, Stop.FORK}
    assert 190 < found.places.real.max() < 235


def test_it_stops_at_the_frame_and_at_the_edge_of_the_scan():
    found = trace(sheet([300 + 0j, 300 + 400j], [-5 + 50j, 300 + 350j]), 100 + 153j)
    assert set(found.stops) == {Stop.EDGE, Stop.FRAME}
    assert found.places.imag.max() < 352


def test_a_stop_at_a_ruled_line_with_ink_beyond_is_in_doubt():
    ink = sheet([300 + 0j, 300 + 400j], [20 + 200j, 300 + 200j], [310 + 185j, 310 + 215j])
    assert set(trace(ink, 100 + 200j).stops) == {Stop.FADED, Stop.TANGLE}


def test_it_turns_a_sharp_corner():
    left, right = arc(50 + 100j, 173.2, 90, 30), arc(350 + 100j, 173.2, 150, 90)
    found = trace(sheet([*left, *right]), left[100])
    assert sorted(found.places[[0, -1]].real) == pytest.approx([50, 350], abs=5)


def test_it_stops_at_a_contour_that_is_already_traced():
    found = trace(sheet([20 + 200j, 380 + 200j]), 60 + 200j, traced=[np.array([250, 380]) + 200j])
    assert Stop.TRACED in found.stops
    assert found.places.real.max() == pytest.approx(250, abs=5)


@pytest.mark.parametrize("click", [50 + 50j, -20 + 200j])
def test_a_click_on_bare_paper_or_off_the_scan_traces_nothing(click):
    assert trace(sheet([0 + 200j, 380 + 200j]), click) is None


def test_only_the_surroundings_of_the_line_are_read():
    windows = []

    def read(left, top, right, bottom):
        windows.append((right - left) * (bottom - top))
        y, x = np.ogrid[top:bottom, left:right]
        return np.where(abs(np.hypot(x - 5000, y - 5000) - 300) < 1.5, 0, 255).astype(np.uint8)

    assert trace(Ink(read, 10_000, 10_000), 5300 + 5000j).stops[0] is Stop.CLOSED
    assert sum(windows) <= 16 * (BLOCK_PX + 2 * MARGIN_PX) ** 2
