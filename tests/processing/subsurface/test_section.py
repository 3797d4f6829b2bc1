import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from formats.errors import FormatError
from formats.profiles import res2dinv, section_model
from ingest import reference
from processing.subsurface.colours import hex_shades
from processing.subsurface.marks import faded
from tests.archive import load
from tests.processing.subsurface.ground import (
    ANA,
    EAST_M,
    LINE,
    NORTH_M,
    ask,
    dem,
    items,
    model,
    soundings,
)
from themes.interpretation import publishing

pytestmark = pytest.mark.django_db
SVG = "{http://www.w3.org/2000/svg}"
LAS = """~Version
VERS. 2.0 :
WRAP. NO :
~Well
NULL. -999.25 :
WELL. Feet :
LONG.DEG 10.004 :
LATI.DEG 0.0001 :
~Parameter
EGL.F 1000 :
~Curve
DEPT.F :
RT.OHMM :
GR.GAPI :
~A
100 5 20
200 50 -999.25
300 500 80
"""


def test_items_lie_where_they_are_and_only_public_models_are_seen(tmp_path):
    places = {
        "north": (10.002, 0.001, 500),
        "bend": (10.011, 0.005, 510),
        "far": (10.005, -0.002, 1),
    }
    places |= {"draft": (10.003, 0, 1), "before": (9.999, 0, 1), "end": (9.99999, 0, 500)}
    made = soundings(tmp_path, places)
    ids = {name: model(each, publish=name != "draft") for name, each in made.items()}
    found = ask("section/", line=f"{LINE},10.01,0.01", half_width=200).json()
    end, north, bend = found["items"]
    assert (north["theme"], north["id"]) == ("ves", made["north"].row.pk)
    assert [end["distance_m"], north["distance_m"], bend["distance_m"]] == pytest.approx(
        [0, EAST_M / 5, EAST_M + NORTH_M / 2], abs=0.02
    )
    assert [north["offset_m"], bend["offset_m"]] == pytest.approx(
        [-NORTH_M / 10, EAST_M / 10], abs=0.02
    )
    assert (north["elevation_m"], north["height_from"]) == (500, "record")
    assert north["model"]["automatic"]
    assert north["model"]["values"] == [[100, 10, 1000]]
    assert north["model"]["bottom_m"] == [10, 40, None]
    assert "no public model: 1." in found["warnings"][0]

    then = timezone.now().isoformat()
    publishing.publish([ids["draft"]], ANA)
    publishing.withdraw([ids["end"]], ANA)
    assert list(items()) == ["north", "draft"]
    assert list(items(as_of=then)) == ["north"]
    assert items(omit="ves") == items(campaign=2) == items(as_of="2001-01-01") == {}


def test_a_height_comes_from_the_record_or_a_dem_and_is_never_guessed(tmp_path):
    places = {"own": (10.001, 0, 500), "blank": (10.002, 0.001, ""), "zero": (10.005, 0, 0)}
    for each in soundings(tmp_path, places | {"off": (10.009, 0, "")}).values():
        model(each)

    def heights():
        return {name: (e["elevation_m"], e["height_from"]) for name, e in items().items()}

    unknown = dict.fromkeys(("blank", "zero", "off"), (None, None))
    assert heights() == {"own": (500, "record")} | unknown
    drawn = ask("section.svg", line=LINE, half_width=200).content.decode()
    assert "Elevation (m)" in drawn
    assert "Depth (m)" in drawn

    with pytest.raises(FormatError, match="not heights"):
        list(reference.add([dem(tmp_path / "field.tif", "nT")]))
    path = dem(tmp_path / "feet.tif", "ft", 1 / 0.3048, crs=None)
    with pytest.raises(FormatError, match="no CRS"):
        list(reference.add([path]))
    call_command("reference", "add", path, "--epsg=4326")
    from_dem = {"blank": (320, "dem"), "zero": (350, "dem")}
    assert heights() == {"own": (500, "record"), "off": (None, None)} | from_dem
    found = ask("section/", line=LINE, half_width=200).json()
    assert (found["ground"][0], found["ground"][-1][1]) == ([0, 300], None)
    assert found["warnings"][0].endswith("more than 50 m: own.")
    call_command("reference", "remove", "feet.tif")
    assert heights()["blank"] == (None, None)


def test_the_files_show_the_layers_and_fade_what_is_not_seen(tmp_path):
    model(soundings(tmp_path, {"=a<b$x^$": (10.005, 0.001, 500)})["=a<b$x^$"])
    query = {"line": LINE, "half_width": 200, "depth": 100, "low": 10, "high": 1000}
    (link,) = ElementTree.fromstring(ask("section.svg", **query).content).iter(f"{SVG}a")
    assert link.findtext(f"{SVG}title").endswith("at 557 m, 111 m from the line · Automatic model")
    heights = {}
    for box in link.iter(f"{SVG}path"):
        top, bottom = (
            box.get("d").split()[1].split("H")[0],
            box.get("d").split("V")[1].split("H")[0],
        )
        heights[box.get("fill")] = float(bottom) - float(top)
    blue, yellow, red = (hex_shades()[n] for n in (0, 32, -1))
    drawn = np.array([heights[each] for each in (yellow, blue, red, faded(red))])
    assert 100 * drawn / drawn.sum() == pytest.approx([10, 30, 20, 40], abs=0.1)

    assert ask("section.pdf", **query).content.startswith(b"%PDF")
    rows = list(
        csv.DictReader(io.StringIO(ask("section.csv", **query).content.decode("utf-8-sig")))
    )
    wanted = ("NOMBRE", "OFFSET_M", "TOP_M", "BOTTOM_M", "VALUE", "DOI_M", "IS_AUTOMATIC")
    assert [rows[2][name] for name in wanted] == [
        "'=a<b$x^$",
        "-110.57",
        "40",
        "",
        "1000",
        "60",
        "1",
    ]


def test_a_profile_a_well_a_crossing_and_gravity(tmp_path):
    """The profile runs west, and its file counts from 1000 m. Its first half is resistive."""
    folder = tmp_path / "ert"
    folder.mkdir()
    survey = res2dinv.Survey("P1", 10.0, array=1, x_location=0)
    survey.columns = {
        "X": 1000 + 10.0 * np.arange(20),
        "A": np.full(20, 10.0),
        "RHO": np.full(20, 50.0),
    }
    (folder / "P1.dat").write_bytes(res2dinv.write(survey))
    x, depth = (each.ravel() for each in np.mgrid[1000:1221:5.0, 1:30:4.0])
    cells = section_model.Model(x, -depth, np.where(x < 1110, 900.0, 9.0), "Depth", "Resistivity")
    (folder / "P1_R.dat").write_bytes(section_model.write(cells))
    (folder / "positions.csv").write_text("NOMBRE,X,Y,X2,Y2\nP1,10.008,0.0002,10.006,0.0002\n")
    load("ert", folder, epsg=4326, region="world")
    (tmp_path / "well.las").write_text(LAS)
    load("well-logs", tmp_path / "well.las", epsg=4326, region="world")
    load(
        "seismic-lines",
        "LINE,SP,LON,LAT\nL1,1,10.001,-0.01\nL1,2,10.003,0.01\n",
        epsg=4326,
        region="world",
    )
    load("gravity", "lon,lat,A1\n10.0005,0,-5\n10.0095,0,7\n", epsg=4326, region="world")

    found = ask("section/", line=LINE, half_width=200, size="800,400").json()
    crossing, well, profile = found["items"]
    assert crossing["crossings_m"] == pytest.approx([EAST_M / 5], abs=0.02)
    assert [each for each in found["traces"][0]["values"] if each is not None] == [-5, 7]
    assert found["warnings"] == []
    assert (well["elevation_m"], found["logs"]) == (304.8, ["GR", "RT"])
    assert well["well"]["log"] == {
        "unit": "GAPI",
        "depth_m": [30.48, 60.96, 91.44],
        "values": [20, None, 80],
    }
    assert items(log="rt")["Feet"]["well"]["log"]["values"] == [5, 50, 500]
    along_m, values = (np.array(profile["model"][name]) for name in ("distance_m", "values"))
    assert along_m[[0, -1]] == pytest.approx([0.6 * EAST_M, 0.8 * EAST_M], abs=2)
    assert set(values[along_m < 0.69 * EAST_M].ravel()) == {9}
    assert set(values[along_m > 0.71 * EAST_M].ravel()) == {900}
    assert (profile["elevation_m"], profile["model"]["automatic"]) == (None, False)

    across = items(line="10.0075,-0.005,10.0075,0.005")["P1"]
    assert (across["kind"], set(across["model"]["values"][0])) == ("column", {900})
    assert across["distance_m"] == pytest.approx(0.52 * NORTH_M, abs=0.1)


def test_crowded_columns_stay_near_their_place(tmp_path):
    for each in soundings(tmp_path, {f"S{n}": (10.5 + n / 1e5, 0, 9) for n in range(12)}).values():
        model(each)
    drawn = ElementTree.fromstring(ask("section.svg", line="10,0,11,0", size="1000,500").content)
    lefts = [float(each.get("d")[1:].split()[0]) for each in drawn.iterfind(f"{SVG}a/{SVG}path")]
    assert len(set(lefts)) == 12
    assert np.abs(np.array(lefts) - 500).max() < 20


def test_the_number_of_queries_does_not_grow_with_the_items(tmp_path):
    made = soundings(tmp_path, {f"S{n}": (10.0002 + n / 2000, 0, 9) for n in range(12)})
    for each in made.values():
        model(each)

    def cost(line):
        with CaptureQueriesContext(connection) as queries:
            return len(items(line=line, size="800,400")), len(queries)

    cost(LINE)
    (few, few_queries), (many, many_queries) = cost("10,0,10.001,0"), cost(LINE)
    assert (few, many) == (2, 12)
    assert few_queries == many_queries <= 8


@pytest.mark.parametrize(
    ("route", "query", "fault"),
    [
        ("section/", {"line": "10,0,11"}, "line"),
        ("section/", {"line": "10,0,10,0"}, "line"),
        ("section/", {"line": ",".join(["10,0,10.1,0"] * 14)}, "line"),
        ("section/", {"line": LINE, "omit": "nothing"}, "omit"),
        ("section.pdf", {"line": LINE, "low": 9, "high": 3}, "low"),
        ("section.svg", {"line": LINE, "size": "9999,1"}, "size"),
        ("slice.tif", {}, "depth"),
        ("slice.tif", {"depth": "nan"}, "depth"),
        ("slice.tif", {"depth": 9, "bottom": 9}, "bottom"),
        ("slice.tif", {"above": 9, "below": 9}, "below"),
        ("slice.tif", {"depth": 9, "colour": "red"}, "colour"),
        ("slice.png", {"depth": 9, "view": "3,0,2,1"}, "view"),
    ],
)
def test_a_wrong_parameter_is_named(route, query, fault):
    response = ask(route, **query)
    assert (response.status_code, list(response.json()["errors"])) == (400, [fault])


def test_an_empty_section_is_drawn_and_the_budget_holds(settings):
    assert items(size="1,1") == {}
    settings.SIGEOF_VISITOR_COMPUTE_S = 0
    assert ask("section/", line=LINE).status_code == ask("slice.tif", depth=1).status_code == 429
