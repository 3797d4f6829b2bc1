"""Capabilities, the filter, feature info and refusals."""

from urllib.parse import urlencode

import pyogrio.raw
import pytest
from lxml import etree, html

from tests.archive import load, records
from tests.portal.wms.asking import NAMES, ask, info, picture, pixels_of, refusal, schema, view
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

MADRID = (-3.7, 40.4)
HOSTILE = "<b>&]]>\x01"
MAP = view("gravity", *MADRID)
WESTERN, EASTERN = (81, 57), (81, 157)


@pytest.fixture
def stations():
    load("gravity", "lon,lat,A1,COORZ\n-3.7,40.4,-85.5,650\n", epsg=4326, name="Sierra & <b>")
    load("gravity", "lon,lat,A1\n-3.69,40.4,12.25\n", epsg=4326, campaign=2)


def shown(response):
    pixels = pixels_of(response)
    return [each for each in (WESTERN, EASTERN) if pixels[each][3]]


def find(response, path):
    return etree.fromstring(response.content).xpath(path, namespaces=NAMES)


def test_capabilities_and_exceptions_pass_the_schemas(stations):
    whole = schema(
        "wms/1.3.0/capabilities_1_3_0.xsd",
        "sld/1.1.0/sld_capabilities.xsd",
        "inspire/inspire_vs/1.0/inspire_vs.xsd",
    )
    for more in ({}, {"LANGUAGE": "spa", "gravity.TRABAJO": HOSTILE, "campaign": 99}):
        whole.assertValid(etree.fromstring(ask("GetCapabilities", **more).content))
    refused = ask("GetMap", **MAP | {"LAYERS": HOSTILE})
    schema("wms/1.3.0/exceptions_1_3_0.xsd").assertValid(etree.fromstring(refused.content))


def test_capabilities_give_every_layer_in_both_languages_and_only_public_extents(stations, client):
    load("gravity", "lon,lat,A1\n2,42,1\n", epsg=4326, campaign=3, publish=False)
    load("gravity", "lon,lat,A1\n-8,38,1\n", epsg=4326, campaign=4, release_date="2199-01-01")
    for asked, code in (("spa", "spa"), ("eng", "eng"), ("fre", "eng")):
        response = ask("GetCapabilities", language=asked)
        assert find(response, "//inspire:ResponseLanguage/*/text()") == [code]
        (layer,) = find(response, "//w:Layer[w:Name='gravity']")
        title = all_themes()["gravity"].title
        assert layer.findtext("w:Title", None, NAMES) == (title.es if code == "spa" else title.en)
        boxes = {
            each.get("CRS"): each.values()[1:] for each in layer.findall("w:BoundingBox", NAMES)
        }
        assert boxes["CRS:84"] == ["-3.71", "40.39", "-3.68", "40.41"]
        assert boxes["EPSG:4258"] == ["40.39", "-3.71", "40.41", "-3.68"]
    assert find(response, "//w:Layer/w:Name/text()")[:14] == [*all_themes(), "resistivity"]
    assert response["Access-Control-Allow-Origin"] == "*"
    links = find(response, "//inspire:MetadataUrl/*[1]/text() | //w:MetadataURL//@xlink:href")
    assert [client.get(each).status_code for each in links] == [200, 200]
    old = ask("GetCapabilities", VERSION="1.1.1")
    assert find(old, "//Layer[Name='gravity']/BoundingBox[@SRS='EPSG:4258']/@minx") == ["-3.71"]


def test_the_filter_narrows_the_map_however_a_client_passes_it_on(stations, client):
    assert shown(ask("GetMap", **MAP, _dc=17, v=2, map="x", rand=3, TILED="true")) == [
        WESTERN,
        EASTERN,
    ]
    east = "-3.695,40,-3,41"
    for given in (
        {"campaign": 2},
        {"CAMPAIGN": 2, "campaign": 2},
        {"a1__GTE": 0},
        {"gravity.A1__gte": 0, "ves.NOMBRE": "other"},
        {"bbox": east},
        {"Filter.BBOX": east},
    ):
        own = urlencode({"REQUEST": "GetCapabilities"} | given)
        (address,) = find(client.get(f"/wms?{own}"), "//w:GetMap//@xlink:href")
        for start in (address, f"/wms?{own}&"):
            assert shown(client.get(f"{start}REQUEST=GetMap&{urlencode(MAP)}")) == [EASTERN], start
    assert shown(client.get(f"{address}request=GetMap&{urlencode(MAP).lower()}")) == [EASTERN]
    assert info(MAP, campaign=2).json()["features"] == []


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({"LAYERS": "gravimetry"}, "LayerNotDefined", "gravity"),
        ({"LAYERS": ""}, "MissingParameterValue", "LAYERS"),
        ({"STYLES": "MAG"}, "StyleNotDefined", "COORZ"),
        ({"CRS": "EPSG:2154"}, "InvalidCRS", "EPSG:25830"),
        ({"FORMAT": "image/gif"}, "InvalidFormat", "image/png"),
        ({"REQUEST": "GetTile"}, "OperationNotSupported", "GetMap"),
        ({"VERSION": "2.0.0"}, "InvalidParameterValue", "1.3.0"),
        ({"WIDTH": 4097}, "InvalidParameterValue", "4096"),
        ({"HEIGHT": "-1"}, "InvalidParameterValue", "HEIGHT"),
        (
            {"WIDTH": 4096, "HEIGHT": 4096, "LAYERS": "ves,tem,mt,mrs,ert"},
            "InvalidParameterValue",
            "fewer",
        ),
        ({"BBOX": "170,0,-170,1"}, "InvalidParameterValue", "190"),
        ({"BBOX": "nan,0,1,1"}, "InvalidParameterValue", "4 numbers"),
        ({"Bbox": "0,0,1,1"}, "InvalidParameterValue", "filter.bbox"),
        ({"BGCOLOR": "red"}, "InvalidParameterValue", "0xFFFFFF"),
        ({"campain": 1}, "InvalidParameterValue", "Did you mean campaign?"),
        ({"A1>": 1}, "InvalidParameterValue", "no such parameter"),
        ({"A1__gt": 1}, "InvalidParameterValue", "A1__gte"),
        ({"gravity.MAG": 1}, "InvalidParameterValue", "no such parameter"),
        ({"CQL_FILTER": "A1>0"}, "InvalidParameterValue", "no such parameter"),
        ({"MAG__gte": 1}, "InvalidParameterValue", "mag-grids.MAG__gte"),
        ({"A1__gte": "1,5"}, "InvalidParameterValue", "decimal point"),
        ({"campaign": ""}, "InvalidParameterValue", "empty"),
        ({"province": "Narnia", "LANGUAGE": "spa"}, "InvalidParameterValue", "provincia"),
        ({"palette": "jet"}, "InvalidParameterValue", "viridis"),
        ({"LAYERS": "resistivity", "depth": "1,5"}, "InvalidParameterValue", "decimal point"),
        ({"LAYERS": "resistivity", "bottom": 5}, "InvalidParameterValue", "below the top"),
        ({"LAYERS": "resistivity", "ELEVATION": 5}, "InvalidDimensionValue", "depth"),
        ({"REQUEST": "GetFeatureInfo", "QUERY_LAYERS": "ves"}, "LayerNotDefined", "LAYERS"),
        ({"REQUEST": "GetFeatureInfo", "QUERY_LAYERS": "gravity", "I": 200}, "InvalidPoint", "199"),
    ],
)
def test_a_fault_is_a_service_exception(change, code, words):
    response = ask("GetMap", **MAP | change)
    found, message = refusal(response)
    assert (found, words in message) == (code, True), message
    assert response["Access-Control-Allow-Origin"] == "*"


def test_other_refusals_take_the_form_that_their_client_reads(client, settings):
    old = ask("GetMap", **MAP | {"VERSION": "1.1.1", "CRS": "EPSG:1"})
    assert find(old, "/ServiceExceptionReport/ServiceException/@code") == ["InvalidSRS"]
    assert refusal(client.post("/wms"))[0] == "OperationNotSupported"
    assert "GET" in client.options("/wms")["Access-Control-Allow-Methods"]
    for tile, status in (("gravity/1/0/0.png?campain=1", 400), ("gravity/1/2/0.png", 404)):
        assert client.get(f"/tiles/{tile}").json()["status"] == status
    settings.SIGEOF_REQUESTS_PER_MINUTE = 0
    response = ask("GetMap", **MAP)
    assert (response.status_code, "requests a minute" in refusal(response)[1]) == (429, True)


def test_feature_info_gives_values_units_and_a_link_in_each_format(stations, client, tmp_path):
    link = f"http://testserver/themes/gravity/{records('gravity')[0].row.pk}/"
    (found,) = info(MAP, FEATURE_COUNT=9).json()["features"]
    assert (found["properties"]["A1"], found["units"]["A1"]) == (-85.5, "mGal")
    assert found["properties"]["url"] == link
    assert client.get(link).status_code == 200

    page = html.fromstring(info(MAP, "text/html", LANGUAGE="spa").content)
    assert {"-85,5 mGal", "Sierra & <b>"} <= set(page.xpath("//td/text()"))
    assert page.xpath("//a/@href") == [link]
    assert {"A1 = -85.5 mGal", link} <= set(
        info(MAP, "text/plain").text.replace("  ", "").split("\n")
    )

    (tmp_path / "info.gml").write_bytes(
        info(MAP, "application/vnd.ogc.gml", LANGUAGE="spa").content
    )
    meta, _ids, _shapes, columns = pyogrio.raw.read(tmp_path / "info.gml")
    read = dict(zip(meta["fields"], (each[0] for each in columns), strict=True))
    assert (read["A1"], read["A1_uom"], read["url"]) == (-85.5, "mGal", link)

    assert info(MAP, I=100).json()["features"] == []
    both = info(view("gravity", -3.692, 40.4, step=1e-3), FEATURE_COUNT=9).json()["features"]
    assert [each["properties"]["A1"] for each in both] == [12.25, -85.5]


def test_a_click_on_a_surface_gives_the_nearest_record_and_its_distance():
    rows = "".join(f"{10 + n % 9 / 100},{n // 9 / 100},{n}\n" for n in range(81))
    load("gravity", f"lon,lat,A1\n{rows}", epsg=4326, region="world")
    asked = view("gravity", 10.043, 0.04, step=1e-4)
    assert picture(asked)[WESTERN][3]
    (found,) = info(asked).json()["features"]
    assert found["properties"]["A1"] == 40
    assert "336 m" in found["properties"]["notes"]  # 0.00302° at the equator
    assert info(view("gravity", 10.1, 0.04)).json()["features"] == []


def test_a_legends_range_is_that_of_the_public_selection(stations):
    def legend(**more):
        return ask("GetLegendGraphic", LAYER="gravity", STYLE="COORZ", **more).content

    before = legend()
    draft = load(
        "gravity", "lon,lat,A1,COORZ\n-3,40,1,2000\n", epsg=4326, campaign=3, publish=False
    )
    assert legend() == before != legend(LANGUAGE="spa")
    draft.set_status("published")
    assert legend() != before == legend(campaign=1)
