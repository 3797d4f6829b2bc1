import numpy as np
import pytest
import segyio
from PIL import Image, ImageDraw, ImageOps

from formats.errors import FormatError
from geophysics.seismic.scanned_section import Frame, count_traces
from tests.archive import load, records
from tests.processing.running import run_tool
from tests.processing.test_statics import ricker
from tests.shared_data import real_file

TRACES, SPACING_PX, PIXELS_PER_MS, END_MS = 60, 9, 0.6, 1200
NAVIGATION = "SP,X,Y\n100,500000,4650000\n130,500000,4650600\n200,501400,4650600\n"
NUMBERS = np.arange(TRACES)
# Flat, dipping across timing lines, and folded.
REFLECTORS_MS = np.array([250 + 0 * NUMBERS, 440 + 3 * NUMBERS, 940 + 50 * np.sin(NUMBERS / 12)])


def on_paper(trace, time_ms, sag_px=0):
    """The sheet lies askew, and may have stretched in its middle."""
    x = trace * SPACING_PX + 0 * time_ms
    y = time_ms * PIXELS_PER_MS + sag_px * np.sin(np.pi * time_ms / END_MS)
    return np.column_stack([60 + x - 0.02 * y, 40 + y + 0.02 * x])


CORNERS = on_paper(np.array([0, 59, 59, 0]), np.array([0, 0, END_MS, END_MS])).ravel().tolist()


def draw_scan(path, sag_px=0, paper=255, ink=0, is_filled=True):
    """Wiggles with their positive lobes filled, under timing lines."""
    scale, times = 3, np.arange(END_MS + 1.0)
    image = Image.new("L", (680 * scale, 820 * scale), paper)
    pen = ImageDraw.Draw(image)

    def points(traces, times_ms):
        return (scale * on_paper(traces, times_ms, sag_px) + 1).ravel().tolist()

    for n in NUMBERS:
        swing = 1.1 * sum(ricker(times - each) for each in REFLECTORS_MS[:, n])
        pen.line(points(n + swing, times), ink, scale)
        pen.polygon(points(n + is_filled * np.maximum(swing, 0), times), ink)
    for time_ms in range(0, END_MS + 1, 100):
        pen.line(points(np.array([-1, TRACES]), np.full(2, time_ms)), ink, 3 * scale)
    image = image.reduce(scale)
    (image.convert("1", dither=0) if path.suffix == ".tif" else image.convert("RGB")).save(path)
    return path


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    return draw_scan(tmp_path_factory.mktemp("scan") / "01234_AB-7.tif")


def convert(scan, folder, parameters=None, navigation=NAVIGATION, **options):
    (folder / "AB-7.csv").write_text(navigation or "")
    inputs = {"navigation": folder / "AB-7.csv"} if navigation else {}
    given = {"corners": CORNERS, "times": [0, END_MS]} | (parameters or {})
    options = {"epsg": 25830} | options
    return run_tool("section-to-segy", scan, folder / "out", given, inputs=inputs, **options)


def samples_in(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


def worst_miss_ms(samples):
    times = 4 * np.arange(samples.shape[1])
    near = np.abs(times - REFLECTORS_MS[..., np.newaxis]) < 40
    return np.abs(times[np.where(near, samples, -9).argmax(axis=-1)] - REFLECTORS_MS).max()


def test_reflectors_come_back_within_a_sample_and_timing_lines_do_not(scan, tmp_path):
    record = convert(scan, tmp_path)
    samples = samples_in(tmp_path / "out" / "01234_AB-7_25830.sgy")
    assert (samples.shape, record["summary"]["timing_lines"]) == ((TRACES, 301), 11)
    assert worst_miss_ms(samples) <= 4
    assert not any("lobes" in each or "negative" in each for each in record["warnings"])
    assert samples[:, 62].min() > 0.7 * samples.max()  # a flat reflector is no timing line
    assert np.abs(samples[:, [25, 200, 275]].mean(axis=0)).max() < 0.03 * samples.max()


@pytest.mark.usefixtures("blank_plots")
def test_a_stretched_grey_copy_is_straightened_by_its_timing_lines(tmp_path):
    scan = draw_scan(tmp_path / "AB-7.jpg", sag_px=6, paper=190, ink=70)
    record = convert(scan, tmp_path)
    assert record["summary"]["largest_time_shift_ms"] == pytest.approx(10, abs=1.5)
    assert worst_miss_ms(samples_in(tmp_path / "out" / "00000_AB-7_25830.sgy")) <= 4


@pytest.mark.parametrize(("positive", "sign"), [("blue", 1), ("red", -1)])
@pytest.mark.usefixtures("blank_plots")
def test_two_colours_give_two_polarities(tmp_path, positive, sign):
    wave = np.sin(2 * np.pi * 0.02 * np.arange(601))  # 20 Hz, at 1 ms to a pixel
    red, blue = np.maximum(-wave, 0), np.maximum(wave, 0)
    rows = np.column_stack([1 - blue, 1 - blue - red, 1 - red]) * (240, 230, 190)  # yellowed
    Image.fromarray(np.repeat(rows[:, np.newaxis], 200, 1).astype(np.uint8)).save(
        path := tmp_path / "AB-7.png"
    )
    given = {"corners": [10, 0, 180, 600], "times": [0, 600], "traces": 9, "timing-lines": 0}
    with pytest.raises(FormatError, match="two colours"):
        convert(path, tmp_path, given)
    convert(path, tmp_path, given | {"positive": positive})
    trace = samples_in(tmp_path / "out" / "00000_AB-7_25830.sgy")[4]
    assert sign * np.corrcoef(trace, wave[::4])[0, 1] > 0.97


@pytest.mark.usefixtures("blank_plots")
def test_a_negative_is_noticed_and_read(scan, tmp_path):
    ImageOps.invert(Image.open(scan).convert("L")).save(path := tmp_path / "AB-7.png")
    assert any("--positive white" in each for each in convert(path, tmp_path)["warnings"])
    convert(path, tmp_path, {"positive": "white"})
    assert worst_miss_ms(samples_in(tmp_path / "out" / "00000_AB-7_25830.sgy")) <= 4


@pytest.mark.usefixtures("blank_plots")
def test_bare_wiggles_and_a_turned_image_are_noticed(tmp_path):
    path = draw_scan(tmp_path / "bare.tif", is_filled=False)
    Image.open(path).save(tmp_path / "AB-7.tif", tiffinfo={274: 3})
    said = " ".join(convert(tmp_path / "AB-7.tif", tmp_path)["warnings"])
    assert "No filled lobes" in said
    assert "asks viewers to turn it" in said


def test_skewed_timing_lines_are_not_counted_as_traces():
    y, x = np.mgrid[:700, :900]
    ink = np.where((y - x // 30) % 50 < 2, 255, 100).astype(np.uint8)
    frame = Frame(np.array([[0, 0], [870, 29], [870, 679], [0, 650]], float))
    assert count_traces(ink, frame) is None


@pytest.mark.usefixtures("blank_plots")
def test_a_wrong_time_range_is_noticed(scan, tmp_path):
    record = convert(scan, tmp_path, {"times": [0, 1000]})
    assert any("nothing confirms the times" in each for each in record["warnings"])


@pytest.mark.usefixtures("blank_plots")
def test_headers_and_txt_follow_a_line_drawn_backwards(scan, tmp_path):
    given = {"shots": "179,120", "company": "IGME", "survey": "Ebro", "times": [-100, 1100]}
    convert(scan, tmp_path, given, epsg=23030)
    stem = tmp_path / "out" / "01234_AB-7_23030"
    with segyio.open(stem.with_suffix(".sgy"), ignore_geometry=True) as file:
        text, start_ms = file.text[0].decode(), file.samples[0]
        found = [[file.header[n][byte] for byte in (17, 71, 181, 185)] for n in (0, 49, 59)]
    assert found == [
        [179, -100, 50_098_000, 465_060_000],
        [130, -100, 50_000_000, 465_060_000],
        [120, -100, 50_000_000, 465_040_000],
    ]
    assert start_ms == -100
    for entry in ("INSTITUTION: IGME", "ZONE ID: 30", "GRAPHIC FILE: 01234_AB-7.tif", "NAME: Ebro"):
        assert entry in text
    assert stem.with_suffix(".txt").read_text().splitlines()[1:] == [
        "1234\tAB-7\t179\t500980.00\t4650600.00",
        "1234\tAB-7\t130\t500000.00\t4650600.00",
        "1234\tAB-7\t120\t500000.00\t4650400.00",
    ]


@pytest.mark.django_db
@pytest.mark.usefixtures("blank_plots")
def test_a_line_given_in_degrees_and_without_a_code_is_ingested_in_its_place(scan, tmp_path):
    (tmp_path / "L1.tif").write_bytes(scan.read_bytes())
    at = (-3.5, 40.1, -3.49, 40.11)
    draft = convert(tmp_path / "L1.tif", tmp_path, navigation=None, at=at, epsg=None)["draft"]
    load(draft["theme"], [tmp_path / "out" / name for name in draft["files"]])
    (section,) = records("seismic-segy")
    line = section.row.geom.coords
    assert (*line[0], *line[-1]) == pytest.approx(at, abs=1e-6)
    assert (section.values["LINEA"], section.measurements.header["traces"]) == ("L1", TRACES)


@pytest.mark.parametrize(
    ("parameters", "options", "words"),
    [
        ({"corners": [60, 40, 9000, 700]}, {}, "outside the image"),
        ({"corners": [60, 40, 590, 40, 60, 700, 590, 700]}, {}, "clockwise"),
        ({"corners": [620, 5, 675, 800], "traces": 5}, {}, "blank"),
        ({"times": [0, 4]}, {}, "in milliseconds"),
        ({"band": [8, 200]}, {}, "below 125 Hz"),
        ({"shots": [1, 60]}, {}, "only from point 100"),
        ({}, {"epsg": None}, "--epsg"),
        ({}, {"navigation": None}, "--navigation"),
    ],
)
def test_refusals(scan, tmp_path, parameters, options, words):
    with pytest.raises(FormatError, match=words):
        convert(scan, tmp_path, parameters, **options)


@pytest.mark.usefixtures("blank_plots")
def test_a_real_scan_shows_the_reflectors_that_another_program_found(tmp_path):
    given = {"corners": "1998,2879,5958,2903,5942,5619,1983,5594", "times": "-500,4100"}
    inputs = {"navigation": real_file("segy/RIV6.geometry")}
    run_tool(
        "section-to-segy", real_file("segy/RIV6.tif"), tmp_path, given, inputs=inputs, epsg=23030
    )
    ours = samples_in(tmp_path / "00000_RIV6_23030.sgy")
    theirs = samples_in(real_file("segy/RIV6.segy"))
    # Their time axis runs late against the sheet's timing lines, by 0.4 %.
    rows = np.arange(theirs.shape[1])
    aligned = [np.interp(rows * 0.996, rows, trace) for trace in ours[: len(theirs)]]
    assert len(ours) == 515
    assert np.corrcoef(np.ravel(aligned), theirs.ravel())[0, 1] > 0.85
