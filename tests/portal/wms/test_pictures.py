"""Where things are drawn, in what colours, and that pictures join."""

from itertools import product

import numpy as np
import pytest
from matplotlib import colormaps
from pyproj import Transformer

from geodesy.arrays import Box
from geodesy.territory import TableRegion, Territory
from portal.wms import crs
from portal.wms.drawing import records as drawn_records
from tests.archive import load, load_demo, records
from tests.portal.tiles import tile_position, tile_url
from tests.portal.wms.asking import (
    COLUMN,
    ROW,
    ask,
    box_text,
    centre_of,
    info,
    picture,
    pixels_of,
    view,
)
from tests.processing.subsurface import ground
from themes.models import Status
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

MADRID, TENERIFE = (-3.7, 40.4), (-16.5, 28.3)
HALF_WORLD_M = 20_037_508.342789244
HERE = (int(ROW), int(COLUMN))


def station(lon, lat, campaign=1, **options):
    text = f"lon,lat,A1\n{lon},{lat},-35\n"
    return load("gravity", text, epsg=4326, campaign=campaign, region="world", **options)


def survey(west, south, slug="gravity", field="A1", **options):
    """31 by 31 stations 0.01° apart. The value rises eastwards from -150, by 10 at each."""
    places = product(range(31), repeat=2)
    rows = (
        f"{(west + i / 100 + 180) % 360 - 180:.2f},{south + j / 100:.2f},{10 * i - 150}\n"
        for i, j in places
    )
    return load(slug, f"lon,lat,{field}\n{''.join(rows)}", epsg=4326, region="world", **options)


def red_yellow_blue(share):
    return pytest.approx(255 * np.array(colormaps["RdYlBu_r"].resampled(4001)(share)[:3]), abs=4)


def assert_in_place(lon, lat, name, steps):
    for step in steps:
        asked = view("gravity", lon, lat, name, step)
        assert centre_of(picture(asked)) == pytest.approx([COLUMN, ROW], abs=0.6), (name, step)
    assert info(asked).json()["features"][0]["geometry"]["coordinates"] == [lon, lat]


def test_a_station_is_within_a_pixel_of_its_place_in_every_crs():
    station(*MADRID)
    station(*TENERIFE, campaign=2)
    assert {"EPSG:25830", "EPSG:23030", "EPSG:4083", "EPSG:32630"} <= set(crs.offered())
    for name in crs.offered():
        is_canarian = name in ("EPSG:4081", "EPSG:4082", "EPSG:4083")
        is_in_degrees = name in ("CRS:84", "EPSG:4326", "EPSG:4258", "EPSG:4230", "EPSG:4081")
        # ED50 lies 200 m away. Its published shifts differ from one another by a few metres.
        least_m = 40 if name.startswith(("EPSG:230", "EPSG:4230")) else 0.5
        steps = np.array([2000, least_m]) / (100_000 if is_in_degrees else 1)
        assert_in_place(*(TENERIFE if is_canarian else MADRID), name, steps)


@pytest.mark.parametrize(
    ("epsg", "lon", "lat", "step_m"),
    [(2193, 174.8, -41.3, 1), (27700, -1.5, 52.5, 20), (3031, 179.9, -80.0, 1)],
    ids=["northing first", "another datum", "polar"],
)
def test_another_territory_has_its_own_crs(monkeypatch, request, epsg, lon, lat, step_m):
    station(lon, lat)
    box = Box(lon - 2, lat - 2, min(lon + 2, 180), lat + 2)
    own = Territory("There", (TableRegion("all", (box,), epsg),), box)
    monkeypatch.setattr("geodesy.territory._territory", own)
    crs.offered.cache_clear()
    request.addfinalizer(crs.offered.cache_clear)
    assert "EPSG:25830" not in crs.offered()
    assert_in_place(lon, lat, f"EPSG:{epsg}", [step_m, 20_000])


def test_version_1_1_1_has_longitude_first_as_gdal_sends_it(client):
    station(*MADRID)
    box = view("gravity", *MADRID)["BBOX"]
    query = f"request=GetMap&layers=gravity&styles=&srs=EPSG:4326&bbox={box}&width=200&height=120"
    for version in ("&version=1.1.1", ""):
        pixels = pixels_of(client.get(f"/wms?{query}{version}&transparent=true"))
        assert centre_of(pixels) == pytest.approx([COLUMN, ROW], abs=0.6)
    response = client.get(f"/wms?{query}&format=image/jpeg&transparent=TRUE&bgcolor=0x102030")
    assert response["Content-Type"] == "image/jpeg"
    assert pixels_of(response)[0, 0] == pytest.approx([16, 32, 48, 255], abs=2)


def test_the_surface_has_the_documented_classes_in_each_crs_and_across_180_degrees():
    survey(-3.85, 40.25)
    survey(179.85, -17.15, campaign=2)
    systems = [("EPSG:4326", 1e-3), ("EPSG:3857", 100)]
    for middle, lat, own in ((-3.7, 40.405, "EPSG:23030"), (180, -16.995, "EPSG:32760")):
        # -25 mGal is in the tenth of twenty classes, and 15 in the fourteenth.
        for (name, step), (east, number) in product(
            [*systems, (own, 100)], [(-0.025, 9), (0.015, 13)]
        ):
            lon = (middle + east + 180) % 360 - 180
            pixels = picture(view("gravity", lon, lat, name, step), relief="off")
            assert pixels[HERE][:3] == red_yellow_blue(number / 19), (name, lon)
            assert pixels[int(ROW), :150, 3].min() > 250, "a gap"
    assert picture(view("gravity", 180, -17, step=1e-3), A1__lte=999)[int(ROW), :150, 3].min() > 250
    assert not picture(view("gravity", -3.5, 40.4, step=1e-3))[:, 40:, 3].any()


def test_colours_follow_the_whole_selection_and_not_the_view():
    survey(-3.85, 40.25, "mag-grids", "SUS")
    for lon, share in ((-3.775, 0.25), (-3.625, 0.75)):
        asked = view("mag-grids", lon, 40.405, step=4e-4)
        expected = 255 * np.array(colormaps["viridis"](share)[:3])
        assert picture(asked, STYLES="SUS", relief="off")[HERE][:3] == pytest.approx(
            expected, abs=15
        )
    assert picture(asked)[HERE][:3].tolist() == [154, 165, 173], "grey, for it has no MAG"


def test_every_theme_is_drawn_in_its_colour_and_has_a_legend(tmp_path):
    for slug, theme in all_themes().items():
        load_demo(slug, tmp_path / slug)
        lon, lat = (each[len(each) // 2] for each in records(slug)[0].lon_lat)
        style = "plain" if theme.symbol.colour_by else ""
        asked = view(slug, lon, lat, step=2e-5) | {"STYLES": style}
        colour = [*bytes.fromhex(theme.symbol.colour[1:]), 255]
        assert (picture(asked)[76:88, 52:64] == colour).all(axis=2).any(), slug
        legend = pixels_of(ask("GetLegendGraphic", LAYER=slug, STYLE=style, SLD_VERSION="1.1.0"))
        assert (legend == colour).all(axis=2).any(), slug
        assert info(asked).json()["features"][0]["layer"] == slug


def test_a_line_across_180_degrees_stays_short(tmp_path):
    text = "LINE,SP,LON,LAT\nA,1,179.99,-17\nA,2,-179.99,-17\n"
    load("seismic-lines", text, epsg=4326, region="world")
    for lon, (name, step) in product((179.995, -179.995), (("CRS:84", 3e-4), ("EPSG:32701", 32))):
        asked = view("seismic-lines", lon, -17, name, step)
        columns = np.flatnonzero(picture(asked)[..., 3].any(axis=0))
        assert np.ptp(columns) == pytest.approx(66, abs=5)
        assert columns.mean() == pytest.approx(COLUMN + np.sign(lon) * 16.7, abs=3)
        assert len(info(asked).json()["features"]) == 1


@pytest.mark.parametrize(
    ("slug", "style", "zoom"),
    [
        ("ves", "names", 14),
        ("seismic-lines", "default", 14),
        ("gravity", "default", 12),
        ("resistivity", "5m", 14),
    ],
)
def test_four_tiles_are_one_map_so_nothing_is_cut_at_a_seam(client, tmp_path, slug, style, zoom):
    x, y = (round(each) for each in tile_position(*MADRID, zoom))
    side_m = 2 * HALF_WORLD_M / 2**zoom
    x_m, y_m = x * side_m - HALF_WORLD_M, HALF_WORLD_M - y * side_m
    lon, lat = Transformer.from_crs(3857, 4326, always_xy=True).transform(x_m, y_m)
    if slug == "gravity":
        survey(-3.85, 40.25)
    elif slug == "seismic-lines":
        ends = f"A,1,{lon - 0.013},{lat - 0.004}\nA,2,{lon + 0.01},{lat + 0.007}\n"
        load(slug, f"LINE,SP,LON,LAT\n{ends}", epsg=4326)
    else:
        places = {"Cañada": (lon + 2e-4, lat + 1e-4, 1), "Ermita": (lon - 0.002, lat + 0.0013, 1)}
        for each, ohm_m in zip(ground.soundings(tmp_path, places).values(), (9, 99), strict=True):
            ground.model(each, (ohm_m, 10, 1000))
    tiles = [
        [
            pixels_of(client.get(f"/tiles/{slug}/{zoom}/{i}/{j}.png?style={style}"))
            for i in (x - 1, x)
        ]
        for j in (y - 1, y)
    ]
    assert sum(each[..., 3].any() for row in tiles for each in row) >= 3
    box = box_text([x_m - side_m, y_m - side_m, x_m + side_m, y_m + side_m])
    asked = {
        "LAYERS": slug,
        "STYLES": style,
        "CRS": "EPSG:3857",
        "BBOX": box,
        "TRANSPARENT": "TRUE",
    }
    pair = np.vstack([np.hstack(row) for row in tiles]), picture(asked, WIDTH=512, HEIGHT=512)
    joined, whole = (each * each[..., 3:] / 255 for each in pair)
    assert np.abs(joined - whole).max() <= 4


def test_of_too_many_records_one_in_each_cell_is_drawn(monkeypatch):
    rows = "".join(f"{n},{-3.7 + n * 1e-4},40.4,2.6\n" for n in range(100))
    load("petrophysics", f"M,lon,lat,DR\n{rows}", epsg=4326)
    asked = view("petrophysics", *MADRID)
    whole = picture(asked)
    monkeypatch.setattr(drawn_records, "MOST_POINTS", 50)
    thinned = picture(asked, _=1)
    assert thinned[..., 3].sum() < whole[..., 3].sum()
    assert thinned[int(ROW), 58:150, 3].all()


def test_a_slice_has_the_models_resistivity_and_follows_their_publishing(client, tmp_path):
    (record,) = ground.soundings(tmp_path, {"A": (10, 0, 300)}).values()
    asked = view("resistivity", 10, 0)
    ground.model(record, (1, 1, 1), publish=False)
    assert not picture(asked)[..., 3].any()
    ground.model(record)  # 100 ohm·m to 10 m, 10 to 40 m, and 1000 to the 60 m that it sees
    for more, ohm_m in (({}, 10), ({"STYLES": "5m"}, 100), ({"DIM_DEPTH": 50}, 1000)):
        assert picture(asked, **more)[HERE][:3] == red_yellow_blue(np.log10(ohm_m) / 3)
        (found,) = info(asked, **more).json()["features"]
        assert (found["properties"]["RESISTIVITY"], found["units"]["RESISTIVITY"]) == (
            ohm_m,
            "ohm.m",
        )
    assert found["properties"]["url"].endswith(f"/themes/ves/{record.row.pk}/")
    assert not picture(asked, depth=70)[..., 3].any()
    reached = np.flatnonzero(picture(asked)[int(ROW), :, 3])
    assert np.ptp(reached) * ground.EAST_M / 100 == pytest.approx(1000, abs=40)
    for layer, depth_m in (("depth-to-conductor", 10), ("depth-to-resistor", 40)):
        (found,) = info(view(layer, 10, 0), **{"depth-to-resistor.above": 500}).json()["features"]
        assert found["properties"]["DEPTH"] == depth_m


def test_pictures_follow_publishing_and_withdrawal(client):
    dataset, url = station(*MADRID, publish=False), tile_url("gravity", *MADRID, 9, "png")
    for status, is_drawn in ((None, False), (Status.PUBLISHED, True), (Status.WITHDRAWN, False)):
        etag = client.get(url)["ETag"]
        assert client.get(url, headers={"If-None-Match": etag}).status_code == 304
        if status:
            dataset.set_status(status)
            assert client.get(url, headers={"If-None-Match": etag}).status_code == 200
        assert pixels_of(client.get(url))[..., 3].any() == is_drawn
        assert picture(view("gravity", *MADRID))[..., 3].any() == is_drawn


@pytest.mark.parametrize("name", ["EPSG:4326", "EPSG:4230", "EPSG:3857", "EPSG:25830", "EPSG:3035"])
def test_any_box_gives_a_picture(name):
    survey(-3.85, 40.25)
    load("seismic-lines", "LINE,SP,LON,LAT\nA,1,-3.8,40.3\nA,2,-3.6,40.5\n", epsg=4326)
    asked = view("gravity,seismic-lines,resistivity", *MADRID, name, 1e-8 if "42" in name else 1e-4)
    boxes = ["-1e12,-1e12,1e12,1e12", "9e9,9e9,1e10,1e10", "-2e7,-2e7,2e7,2e7", "-90,0,400,1e-3"]
    for box in (asked["BBOX"], *boxes):
        assert picture(asked, BBOX=box).shape == (120, 200, 4)
        assert picture(asked, BBOX=box, WIDTH=1, HEIGHT=1).shape == (1, 1, 4)
        assert "features" in info(asked, BBOX=box).json()
