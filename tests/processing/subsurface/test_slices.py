import io

import numpy as np
import pytest
import rasterio
from PIL import Image
from rasterio.warp import transform

from processing.subsurface.columns import of_layers
from processing.subsurface.slices import Samples, Slice
from tests.processing.subsurface.ground import ask, model, soundings
from themes.interpretation import Earth

NOTHING = np.nan


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (Slice(0), 100),
        (Slice(10), 10),  # a boundary belongs to the layer below it
        (Slice(59), 1000),
        (Slice(60), NOTHING),
        (Slice(0, 40), (100 * 10**3) ** (1 / 4)),
        (Slice(30, 50), 100),
        (Slice(30, 61), NOTHING),
        (Slice(below_ohm_m=20), 10),
        (Slice(above_ohm_m=50), 0),
        (Slice(15, above_ohm_m=50), 40),
        (Slice(below_ohm_m=5), NOTHING),  # that layer lies below the depth of investigation
    ],
)
def test_the_value_of_one_model(asked, expected):
    earth = Earth.of_layers([100, 10, 1000, 1], [10, 30, 30], doi_m=60)
    found = asked.of(of_layers(earth, np.zeros(1), np.zeros(1)))
    assert found == pytest.approx([expected], nan_ok=True)


@pytest.mark.parametrize(("seen_m", "expected"), [(100, NOTHING), (20, 30)])
def test_a_layer_is_not_drawn_beside_a_model_that_would_have_seen_it(seen_m, expected):
    lon, depths_m = np.array([0, 0.002]), np.array([30, np.nan])
    samples = Samples(Slice(below_ohm_m=5), lon, 0 * lon, depths_m, np.array([99, seen_m]), 1, 1)
    found = samples.at(np.array([0.0005, 0.0015]), np.zeros(2), 500)
    assert found == pytest.approx([30, expected], nan_ok=True)


@pytest.mark.django_db
def test_a_slice_is_blank_away_from_data_and_below_their_reach(tmp_path):
    assert ask("slice.tif", depth=5).status_code == 422
    lons = {"a": 10, "b": 10.004, "shallow": 10.03, "draft": 10.015}
    made = soundings(tmp_path, {name: (lon, 0.01, "") for name, lon in lons.items()})
    model(made["a"], (100, 10, 1000))
    model(made["b"], (100, 1000, 1000))
    model(made["shallow"], (7, 7, 7), doi_m=15)
    model(made["draft"], publish=False)

    def values(*at, **query):
        with rasterio.open(io.BytesIO(ask("slice.tif", cell=5, **query).content)) as grid:
            assert "of which automatic" in grid.descriptions[0]
            places = zip(*transform("EPSG:4326", grid.crs, at, [0.01] * len(at)), strict=True)
            return [float(each[0]) for each in grid.sample(places)]

    near = {"rel": 0.08, "nan_ok": True}  # a cell's centre is up to 3.5 m from the place
    found = values(10, 10.002, 10.004, 10.0083, 10.0087, 10.015, 10.03, depth=20)
    assert found == pytest.approx([10, 100, 1000, 1000, NOTHING, NOTHING, NOTHING], **near)
    assert values(10.03, depth=14) == pytest.approx([7])
    assert values(10, 10.004, above=500) == pytest.approx([40, 10], rel=0.001)
    assert np.isnan(values(10, 10.004, depth=70)).all()

    # The models lie outside the picture, and still colour its western edge.
    response = ask("slice.png", depth=20, view="10.005,0.009,10.015,0.011", size="10,2")
    picture = np.asarray(Image.open(io.BytesIO(response.content)))
    assert (picture[0, :, 3] > 0).tolist() == [True] * 3 + [False] * 7
    assert picture[0, 0].tolist() == [165, 0, 38, 255]  # the red end of ColorBrewer's RdYlBu
    assert response["Sigeof-Automatic"] == response["Sigeof-Count"] == "1"
