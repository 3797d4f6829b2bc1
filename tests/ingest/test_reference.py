import csv
import functools
import http.server
import threading

import numpy as np
import pytest
import rasterio

from formats.errors import FormatError
from ingest import reference
from sigeof.preservation.fixity import describe
from tests.archive import load, records
from tests.geodesy.ntv2 import write_ntv2
from tests.processing.sheet_maps.sheet_data import write_picture
from tests.shared_data import real_file
from themes.models import Backdrop, ElevationModel, ShiftGrid

pytestmark = pytest.mark.django_db


def add(path, **options):
    return list(reference.add([str(path)], **options))


def gaps_m(points):
    return [
        abs(
            complex(
                got.values["COORX"] - float(want["x_25830"]),
                got.values["COORY"] - float(want["y_25830"]),
            )
        )
        for got, want in zip(records("gravity"), points, strict=True)
    ]


@pytest.mark.parametrize("grids", [["es_ign_SPED2ETV2.tif"], ["PENR2009.gsb", "BALR2009.gsb"]])
def test_installing_the_grid_brings_the_control_points_within_2_mm(grids):
    with real_file("crs/control_points.csv").open() as stream:
        points = list(csv.DictReader(stream))
    text = "X,Y,A1\n" + "".join(f"{each['x_23030']},{each['y_23030']},1\n" for each in points)
    dataset = load("gravity", text, epsg=23030)
    assert len(points) == 19
    assert max(gaps_m(points)) < 7
    assert "Helmert" in dataset.warnings[0]

    for name in grids:
        add(real_file(f"crs/{name}"))
    dataset.refresh_from_db()
    assert max(gaps_m(points)) < 0.002
    assert dataset.warnings == []
    assert [each.row.georeference.operation for each in records("gravity")] == [
        each["operation"] for each in points
    ]


@pytest.mark.parametrize(("slug", "field"), [("gravity", "A1"), ("flight-points", "MAG")])
def test_recomputing_moves_points_and_keeps_given_sheets(slug, field, tmp_path):
    load(slug, f"lon,lat,{field},NH50K\n-3.7,40.4,1,12\n-3.7,40.4,1,\n", epsg=4230)
    add(write_ntv2(tmp_path / "grid.gsb", east_arcsec=-3.6, north_arcsec=-7.2))
    found = records(slug)
    assert found[0].row.geom.coords == pytest.approx((-3.701, 40.398), abs=1e-8)
    assert [each.values["NH50K"] for each in found] == [12, 559]


def test_sheet_names_reach_earlier_records():
    load("petrophysics", "lon,lat,DA\n-3.7,40.4,2\n-7.9,43.7,2\n")
    add(real_file("sheets/MTN50_OFICIAL_ETRS89_Peninsula_Baleares_Canarias.shp"))
    assert [each.values["NOMBRE_H50K"] for each in records("petrophysics")] == ["Madrid", "Cariño"]


def test_a_cut_off_grid_is_refused(tmp_path):
    path = write_ntv2(tmp_path / "grid.gsb")
    path.write_bytes(path.read_bytes()[:400])
    with pytest.raises(FormatError, match="neither"):
        add(path)


def test_a_picture_is_installed_as_a_backdrop_where_it_lies(tmp_path):
    path = write_picture(tmp_path / "geology.tif", crs=None)
    for options, words in (({}, "no CRS"), ({"epsg": 25830}, "no 1:50,000 sheet")):
        with pytest.raises(FormatError, match=words):
            add(path, **options)
    (said,) = add(path, epsg=4326)
    assert "it reaches: 4. It has no credit" in said  # 559, 560, 582 and 583
    add(path, epsg=4326, credit="Made up")
    found = Backdrop.objects.get()
    assert [found.west, found.south, found.east, found.north] == pytest.approx(
        [-3.7, 40.3, -3.5, 40.5]
    )
    assert found.credit == "Made up"
    assert "the backdrop geology.tif" in describe(found.file)


def test_greys_are_a_backdrop_only_when_told(tmp_path):
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.1, 0, -3.7, 0, -0.1, 40.5)}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 2, 2, 1, dtype="uint8", **place) as tif:
        tif.write(np.full((1, 2, 2), 90, np.uint8))
    with pytest.raises(FormatError, match="give --backdrop"):
        add(tmp_path / "a.tif", credit="Made up")
    add(tmp_path / "a.tif", as_backdrop=True)
    assert (Backdrop.objects.count(), ElevationModel.objects.count()) == (1, 0)


@pytest.fixture
def mirror(tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(("name", "words"), [("grid.gsb", "checksum"), ("absent", "404")])
def test_a_bad_download_is_refused(name, words, mirror, tmp_path):
    write_ntv2(tmp_path / "grid.gsb")
    with pytest.raises(FormatError, match=words):
        list(reference.fetch(f"{mirror}/{name}"))
    assert not ShiftGrid.objects.exists()


def test_the_grid_is_fetched(mirror, tmp_path):
    (tmp_path / "grid").write_bytes(real_file("crs/es_ign_SPED2ETV2.tif").read_bytes())
    list(reference.fetch(f"{mirror}/grid"))
    assert ShiftGrid.objects.get().name == "es_ign_SPED2ETV2.tif"
