"""Grids on demand, of a buried sphere's anomaly."""

import json

import numpy as np
import pytest
import rasterio
import xarray
from pyproj import Transformer

from downloads.download import DownloadError
from processing import surfaces
from processing.surfaces import points
from tests.api.helpers import body, download, refusal
from tests.archive import load
from tests.downloads.opening import gdal
from tests.processing.running import run_tool
from themes.query.filters import select
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

WEST, SOUTH = 440_000, 4_460_000  # in EPSG:25830
PEAK = (WEST + 2000, SOUTH + 3000)  # off centre, so that a flip or a swap shows
GRAVITY = "/api/v1/themes/gravity/download."
FLIGHTS = "/api/v1/themes/flight-points/download."


def sphere(x, y):
    """10 above a sphere 1,200 m deep."""
    return 10 * (1 + ((x - PEAK[0]) ** 2 + (y - PEAK[1]) ** 2) / 1200**2) ** -1.5


def table(**columns):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    return "\n".join([",".join(columns), *(",".join(map(str, each)) for each in rows)]) + "\n"


def net(step_m=250, east_m=0):
    """6 km by 4.5, less its north-east corner."""
    x, y = (e.ravel() for e in np.meshgrid(np.arange(0, 6001, step_m), np.arange(0, 4501, step_m)))
    kept = (x < 4000) | (y < 2500)
    return WEST + east_m + x[kept] + 13.0, SOUTH + y[kept] + 31.0


def load_stations(x, y, campaign=1, **columns):
    text = table(COORX=x, COORY=y, **{"A1": sphere(x, y)} | columns)
    return load("gravity", text, epsg=25830, campaign=campaign, licence="CC BY 4.0")


def load_flight(campaign=1, **by_line):
    x, y = (e.ravel() for e in np.meshgrid(np.arange(0, 4001, 50), np.arange(0, 5001, 250)))
    line, x, y = y // 250, WEST + x, SOUTH + y
    columns = {"MAG": sphere(x, y)}
    for name, (south, north) in by_line.items():
        columns[name] = columns.get(name, 0) + np.where(line < 10, south, north)
    text = table(X=x, Y=y, LINEA=line, **columns)
    return load("flight-points", text, epsg=25830, campaign=campaign)


def saved(client, folder, suffix, slug="gravity", **parameters):
    (path := folder / f"grid.{suffix}").write_bytes(download(client, slug, suffix, **parameters))
    return path


def at(path, *place, crs="-geoloc"):
    return float(gdal("gdallocationinfo", "-valonly", crs, path, *place))


def warnings_of(slug):
    return " ".join(surfaces.grid_selection(select(all_themes()[slug]), cell_m=500).warnings)


def test_gdal_and_xarray_find_the_peak_in_its_place_and_nothing_away_from_data(client, tmp_path):
    load_stations(*net())
    degrees = Transformer.from_crs(25830, 4326, always_xy=True).transform(*PEAK)
    for suffix in ("tif", "nc"):
        path = saved(client, tmp_path, suffix, value="A1", cell=100)
        assert at(path, *degrees, crs="-wgs84") == pytest.approx(10, abs=0.02)
        about = json.loads(gdal("gdalinfo", "-json", path))
        assert about["geoTransform"] == [WEST - 50, 100, 0, SOUTH + 4650, 0, -100]
        assert 'ID["EPSG",25830]]' in about["coordinateSystem"]["wkt"]
        assert about["bands"][0]["unit"] == "mGal"
        said = json.dumps(about["metadata"])
        assert all(each in said for each in ("Minimum-curvature", "density 2.67", "CC BY 4.0"))
    with xarray.open_dataset(path) as dataset:
        anomaly = dataset["A1"].load()
        assert (dataset.Conventions, dataset.x.standard_name) == (
            "CF-1.8",
            "projection_x_coordinate",
        )
        assert dataset["crs"].inverse_flattening == 298.257222101
    peak = anomaly.isel(anomaly.argmax(...))
    assert (peak.x, peak.y) == PEAK
    assert abs(anomaly - sphere(anomaly.x, anomaly.y)).max() < 0.1
    assert anomaly.sel(x=slice(WEST, WEST + 3700)).notnull().all()
    assert anomaly.sel(x=slice(WEST + 4300, None), y=slice(SOUTH + 2800, None)).isnull().all()


def test_it_is_the_grid_that_the_tool_makes_from_the_download(client, tmp_path):
    load_stations(*net(500))
    run_tool("grid", saved(client, tmp_path, "csv"), tmp_path / "out", {"cross-validation": False})
    path = saved(client, tmp_path, "tif")
    with rasterio.open(path) as ours, rasterio.open(tmp_path / "out/grid.tif") as tools:
        assert (ours.crs, ours.transform) == (tools.crs, tools.transform)
        np.testing.assert_allclose(ours.read(), tools.read(), atol=1e-4)


@pytest.mark.parametrize("epsg", [25829, 4326])
def test_another_crs_keeps_the_peak_on_the_ground(client, tmp_path, epsg):
    load_stations(*net())
    for suffix in ("tif", "nc"):
        with rasterio.open(saved(client, tmp_path, suffix, epsg=epsg, cell=50)) as grid:
            values = grid.read(1)
            place = grid.xy(*np.unravel_index(np.nanargmax(values), values.shape))
            assert grid.crs.to_epsg() == epsg
        found = Transformer.from_crs(epsg, 25830, always_xy=True).transform(*place)
        assert found == pytest.approx(PEAK, abs=35)


def test_the_geotiff_is_cloud_optimised_and_made_once_for_all_its_ranges(
    client, tmp_path, settings
):
    load_stations(*net(500))
    path = saved(client, tmp_path, "tif", cell=20)
    about = json.loads(gdal("gdalinfo", "-json", path))
    assert about["metadata"]["IMAGE_STRUCTURE"]["LAYOUT"] == "COG"
    assert about["bands"][0]["overviews"]
    settings.SIGEOF_VISITOR_COMPUTE_S = 0
    part = client.get(f"{GRAVITY}tif?cell=20", headers={"Range": "bytes=100-199"})
    assert (part.status_code, body(part)) == (206, path.read_bytes()[100:200])
    assert client.get(f"{GRAVITY}tif?cell=200")["Retry-After"]
    load_stations(*net(500, east_m=9000), campaign=2)
    refusal(client.get(f"{GRAVITY}tif?cell=20"), 429)  # the kept one is out of date


def test_the_cited_address_gives_the_same_grid_after_a_correction(client, tmp_path):
    first = load_stations(*net(500))
    with rasterio.open(saved(client, tmp_path, "tif", epsg=23030)) as grid:
        tags, values = grid.tags(), grid.read()
    assert ("EPSG:1632" in tags["method"], "7 m off" in tags["warnings"]) == (True, True)
    load("gravity", "lon,lat,A1\n-3.7,40.3,1\n", replaces=first.pk, epsg=4326)
    again = client.get(address := json.loads(tags["SIGEOF_CITATION"])["address"])
    assert address in again["Link"]
    with rasterio.MemoryFile(body(again)) as file, file.open() as grid:
        np.testing.assert_array_equal(grid.read(), values)


def test_a_refusal_says_what_would_do(client, monkeypatch):
    assert "no records" in refusal(client.get(f"{GRAVITY}nc"), 422)["detail"]
    load_stations(*net(500))
    for query, status, words in [
        ("cell=1", 422, "Give cell=10 or more"),  # 601 by 451 nodes; 5 m gives 1.08 million
        ("value=GRABS", 422, "value=A1."),
        ("value=TITULO", 400, "A1, AB_DIGIT, GRABS"),
        (f"COORY__lte={SOUTH + 100}", 422, "not in one line"),
        ("cell=nan", 400, "cell"),
        ("cell=0", 400, "cell"),
        ("epsg=99", 400, "epsg"),
        ("epsg=27700", 422, "datum shift"),
        ("cel=100", 400, "no such parameter"),
    ]:
        assert words in refusal(client.get(f"{GRAVITY}tif?{query}"), status)["detail"], query
    monkeypatch.setattr(points, "MOST_POINTS", 50)
    assert "bbox or campaign" in refusal(client.get(f"{GRAVITY}tif"), 422)["detail"]
    monkeypatch.setattr("themes.locks.try_to_hold", lambda _name: False)
    assert "Another grid" in refusal(client.get(f"{GRAVITY}tif"), 429)["detail"]


def test_relative_gravity_is_left_out_and_the_file_says_so(client, tmp_path):
    x, y = net(500)
    load_stations(x, y)
    load_stations(x + 250, y, campaign=2, A1=500, CP=2)
    response = client.get(f"{GRAVITY}tif?cell=250")
    assert (response["Sigeof-Count"], "campaign=2&CP=2" in response["Sigeof-Warnings"]) == (
        "105",
        True,
    )
    with rasterio.open(saved(client, tmp_path, "tif", cell=250)) as grid:
        assert np.nanmax(grid.read(1)) == pytest.approx(10, abs=0.2)
        assert "relative gravity left out: 105" in grid.tags()["warnings"]
    path = saved(client, tmp_path, "nc", cell=250, campaign=2, CP=2)
    with xarray.open_dataset(path) as dataset:
        assert "zero is arbitrary" in dataset.warnings


def test_campaigns_on_another_datum_or_density_are_named():
    x, y = net(500)
    load_stations(x, y, COORZ=1000, GRABS=1000 + sphere(x, y))
    load_stations(x + 50, y, campaign=2, COORZ=1000, GRABS=1000 + sphere(x + 50, y))
    assert (
        warnings_of("gravity") == "Stations of 2 campaigns are gridded together, without levelling."
    )
    # At 2.0 g/cm³, a slab of 1,000 m takes away 0.67 × 41.9 mGal less.
    load_stations(x, y + 50, 3, A1=sphere(x, y) + 28.1, COORZ=1000, GRABS=1000 + sphere(x, y))
    assert "anomaly of campaign 3 is 28.1 mGal above" in warnings_of("gravity")
    load_stations(x - 50, y, campaign=4, A1=sphere(x - 50, y) - 14)
    assert "campaign 3 is 42.1 mGal above campaign 4, so the grid has a false" in warnings_of(
        "gravity"
    )


def test_flights_are_gridded_one_by_one_and_thinned_if_long(client, tmp_path, monkeypatch):
    load_flight(RAD=(80, 85))
    assert warnings_of("flight-points") == ""
    load_flight(campaign=2, MAG=(0, 43_000), RAD=(80, 300))
    assert "campaign=2" in refusal(client.get(f"{FLIGHTS}tif"), 422)["detail"]
    said = client.get(f"{FLIGHTS}tif?campaign=2&cell=500")["Sigeof-Warnings"]
    assert "two levels of MAG" in said
    assert "RAD__lte=190 or RAD__gte=190" in said
    both = select(all_themes()["flight-points"])
    assert [each.count for each in surfaces.surveys_of(both)] == [81 * 21] * 2
    with pytest.raises(DownloadError, match="2 surveys"):
        surfaces.grid_selection(both)
    monkeypatch.setattr(points, "MOST_POINTS", 1000)
    path = saved(client, tmp_path, "tif", "flight-points", campaign=1, cell=100)
    assert at(path, *PEAK) == pytest.approx(10, abs=0.02)
    assert "One reading in 2 is used" in gdal("gdalinfo", path)


def test_digitised_maps_are_gridded_at_one_density(client, tmp_path):
    x, y = net()
    for idtr, density in ((1, 2.4), (2, 2.3)):
        text = table(COORX=x, COORY=y, AB_DIGIT=sphere(x, y) + idtr, DENS_DIGIT=density)
        load("gravity", text, epsg=25830, campaign=idtr)
    with pytest.raises(DownloadError, match=r"DENS_DIGIT=2\.3; DENS_DIGIT=2\.4"):
        warnings_of("gravity")
    path = saved(client, tmp_path, "tif", cell=100, DENS_DIGIT=2.4)
    assert at(path, *PEAK) == pytest.approx(11, abs=0.1)
    assert "2.4 g/cm³" in gdal("gdalinfo", path)
