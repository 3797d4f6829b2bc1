"""The report's distances, its words and its pages."""

import math
import re
import unicodedata

import numpy as np
import pytest
from django.utils import translation
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pypdf import PdfReader
from reportlab.platypus import SimpleDocTemplate

from processing.dossier import wording
from processing.dossier.order import Order
from processing.dossier.report import plots
from processing.dossier.report.fonts import FONT, font_for
from processing.dossier.report.right_to_left import in_visual_order
from processing.dossier.report.summary import facts
from processing.dossier.report.typesetting import paragraph
from tests.archive import load
from tests.processing.dossier.asking import files_of, finished, pages_of, report_of, soundings
from themes.models import Campaign
from themes.shared.curve_plot import Axis, Curve, Panel, curves

pytestmark = pytest.mark.django_db

# The published lengths of a degree on WGS 84.
NORTH_AT_40_M, EAST_AT_40_M, NORTH_AT_60_M, EAST_AT_60_M = 111_035, 85_394, 111_412, 55_800
EAST_AT_0_M = 111_319


def gathered(**given):
    return Order(list(given.items())).gathered()


def test_neighbours_are_ranked_by_metres_and_say_how_far_outside_they_lie():
    places = {"In": (-3, 40.001), "East": (-2.97, 40), "North": (-3, 40.025), "Far": (-3, 40.2)}
    load("ves", soundings(**places), epsg=4326)
    (found,) = gathered(near="-3,40,1000").nearest
    assert [each.name for each in found] == ["In", "East", "North"]
    expected_m = [0.001 * NORTH_AT_40_M, 0.03 * EAST_AT_40_M, 0.025 * NORTH_AT_40_M]
    assert [each.distance_m for each in found] == pytest.approx(expected_m, abs=0.5)
    outside_m = [None, expected_m[1] - 1000, expected_m[2] - 1000]
    assert [each.outside_m for each in found] == pytest.approx(outside_m, abs=0.5)
    assert [wording.compass(each.bearing_deg) for each in found] == ["N", "E", "N"]


def test_the_selection_is_said_in_words():
    load("ves", soundings(In=(-3, 40.001)), epsg=4326)
    said = dict(facts(gathered(near="-3,40,1500", bbox="-3.5,39,-2,41.25")))["Selection"]
    assert " ".join(said.split()) == (
        "Within 1.50 km of the centre; From 39.00000° N, 3.50000° W to 41.25000° N, 2.00000° W"
    )


def test_the_nearest_data_are_those_nearest_on_the_ground_to_the_edge():
    # In degrees the northern station is nearer.
    load("gravity", "lon,lat,A1\n10.25,60,1\n10,60.11,2\n", epsg=4326, region="world")
    dossier = gathered(bbox="9.9,59.99,10.1,60.01")
    assert dossier.gaps[0].outside_m == pytest.approx(0.15 * EAST_AT_60_M, abs=1)
    assert dossier.area.size_km2 == pytest.approx(
        0.2 * 0.02 * EAST_AT_60_M * NORTH_AT_60_M / 1e6, 1e-4
    )
    assert gathered(bbox="0,0,1,1", campaign="5").gaps == []


def test_an_area_across_180_degrees_stays_whole(client):
    load("ves", soundings(West=(179.99, 0), East=(-179.9, 0)), epsg=4326, region="world")
    dossier = gathered(bbox="179.95,-0.05,180.05,0.05")
    assert dossier.area.outline.bounds == pytest.approx((179.95, -0.05, 180.05, 0.05))
    outside_m = [each.outside_m for each in dossier.nearest[0]]
    assert outside_m == pytest.approx([None, 0.05 * EAST_AT_0_M], abs=1)
    report = report_of(files_of(client, finished(client, {"near": "-179.999,0,5000"})))
    assert "1.22 km W" in report


def test_an_empty_area_says_so_in_spanish_with_the_distance(client):
    load("gravity", "lon,lat,A1\n-3,40.21,1\n", epsg=4326, name="Norte", licence="CC BY 4.0")
    job = finished(client, {"bbox": "-3.1,39.9,-2.9,40.1"}, "es")
    files = files_of(client, job)
    assert job["result"]["count"] == 0
    for text in (report_of(files), " ".join(files["README.txt"].decode().split())):
        assert "Esta zona no tiene datos publicados." in text
        assert "a 12,2 km de su borde, hacia el N: Gravimetría, campaña Norte" in text
    assert "creativecommons.org/licenses/by/4.0" in report_of(files)


def test_areas_that_do_not_overlap_give_a_report_alone(client):
    files = files_of(client, finished(client, {"bbox": "0,0,1,1", "sheet": "559"}))
    assert list(files) == ["report.pdf", "README.txt"]
    assert "no published data" in report_of(files)


def test_any_name_stays_text_and_long_tables_go_on_over_pages(client):
    hostile = '<img src="/x"/><b>&amp; $\\frac$ {0} Ελλάδα Жёлтый'
    load("ves", soundings(**{"<para>$a^$\U0001faa8": (-3, 40)}), epsg=4326, name=hostile)
    for idtr in range(2, 8):
        load("gravity", f"lon,lat,A1\n-3,{40 + idtr / 1000},1\n", campaign=idtr, epsg=4326)
    Campaign.objects.filter(idtr__gt=1).update(name="\U0001faa8" * 900, contractor="x" * 5000)
    Campaign.objects.filter(idtr=3).update(synthetic=True)
    pages = pages_of(files_of(client, finished(client, {})))
    assert "IDTR 3: These data are synthetic." in pages[0]
    report = " ".join(pages)
    assert hostile.replace(" ", "") in report.replace(" ", "")
    assert "<para>$a^$[U+1FAA8]" in report
    assert "could not be plotted" not in report
    assert sum("By whom When Records" in each for each in pages) > 1
    numbers = [re.search(r"Page (\d+) of (\d+)", each).groups() for each in pages]
    assert numbers == [(str(n), str(len(pages))) for n in range(1, len(pages) + 1)]


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", "43,600|−0.00123|979,951|1.5e-9|999 m|1.00 km|3.70000° W"),
        ("es", "43 600|−0,00123|979 951|1,5e-9|999 m|1,00 km|3,70000° O"),
    ],
)
def test_numbers_follow_the_language(language, expected):
    with translation.override(language):
        written = [
            wording.number(43_600),
            *map(wording.significant, (-0.00123, 979_950.7, 1.5e-9)),
            *map(wording.distance, (999.4, 999.6)),
            wording.longitude(356.3),
        ]
    assert "|".join(written).replace("\xa0", " ") == expected


def test_a_sign_from_another_font_is_embedded(tmp_path):
    if not font_for("地", FONT):
        pytest.skip("No installed font has Chinese signs")
    SimpleDocTemplate(str(path := tmp_path / "a.pdf")).build([paragraph("Pozo 地質")])
    (page,) = PdfReader(path).pages
    assert page.extract_text().split() == ["Pozo", "地質"]
    fonts = (each.get_object() for each in page["/Resources"]["/Font"].values())
    assert (
        sum("/FontFile2" in each["/FontDescriptor"] for each in fonts if "/FontDescriptor" in each)
        == 2
    )


def test_only_measures_in_a_warning_get_a_decimal_comma():
    with translation.override("es"):
        said = wording.with_local_decimals("43.4 mGal, 2.5 %, LAS 2.0 malo, 10.000 m, x=1.5 m")
    assert said == "43,4 mGal, 2,5 %, LAS 2.0 malo, 10.000 m, x=1.5 m"


def test_arabic_is_joined_and_runs_from_the_right():
    forms = ("ALEF FINAL", "BEH INITIAL")
    bab = "".join(unicodedata.lookup(f"ARABIC LETTER {each} FORM") for each in forms)
    assert in_visual_order("Pozo باب 12") == f"Pozo ب{bab} 12"


@pytest.mark.parametrize(
    ("given", "size_km2"),
    [
        ({"bbox": "-180,-90,180,90"}, 510_065_622),  # the whole ellipsoid
        ({"near": "0,89.9,50000"}, math.pi * 50**2),
        ({"near": "179.99,-30,50000"}, math.pi * 50**2),
        ({"near": "-3,40,0"}, 0),
    ],
)
def test_the_size_of_odd_areas(given, size_km2):
    assert gathered(**given).area.size_km2 == pytest.approx(size_km2, 1e-3)


def test_curves_without_a_colour_take_one_for_each_label():
    lines = [Curve(name, [1, 2], [3, None]) for name in "aba"]
    figure, _note = plots.curves(curves("", [Panel(Axis("x"), Axis("y"), lines)]).spec, None)
    first, second, third = (each.get_color() for each in figure.axes[0].lines)
    assert first == third != second


def test_a_section_is_blank_outside_its_outline_and_in_its_holes():
    def square(half):
        return [[5 + half * x, 5 + half * y] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]

    x, y = zip(*square(5), strict=True)
    spec = dict.fromkeys(("x_label", "y_label", "note", "marked", "ground", "faded"), "")
    spec |= {"x": x, "y": y, "values": [1] * 4, "triangles": [0, 1, 2, 0, 2, 3], "range": [1, 2]}
    spec |= {"scale": {"label": "", "unit": "", "log": True}, "downwards": False}
    figure, _note = plots.tomogram(spec | {"outlines": [square(4), square(1)]}, None)
    (canvas := FigureCanvasAgg(figure)).draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    places = figure.axes[0].transData.transform([(0.5, 5), (2.5, 5), (5, 5)]).astype(int)
    assert [pixels[row, column].min() == 255 for column, row in places] == [True, False, True]
