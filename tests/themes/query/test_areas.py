import numpy as np
import pytest
import shapely

from tests import samples
from tests.archive import load
from themes.query import areas
from themes.query.filters import select
from themes.registry import all_themes


def test_every_province_is_made_of_polygons_alone():
    kinds = {areas.provinces([str(code)]).geom_type for code in range(1, 53)}
    assert kinds <= {"Polygon", "MultiPolygon"}


@pytest.mark.django_db
def test_a_detailed_outline_is_planned_once_for_all_partitions():
    for campaign in (1, 2, 3):
        load("flight-points", samples.lattice(400, width=20), campaign=campaign)
    circle = shapely.Point(-5.99, 38.01).buffer(0.0075, quad_segs=2000)
    selection = select(all_themes()["flight-points"], [("polygon", circle.wkt)])
    column, row = np.meshgrid(np.arange(20), np.arange(20))
    assert selection.count == 3 * np.count_nonzero(np.hypot(column - 10, row - 10) < 7.5)
    assert len(selection.rows().explain(verbose=True)) < 2 * len(circle.wkb_hex)
    ring = circle.difference(shapely.Point(-5.99, 38.01).buffer(0.0035, quad_segs=300))
    distance = np.hypot(column - 10, row - 10)
    in_ring = select(selection.theme, [("polygon", ring.wkt), ("campaign", "1")])
    assert in_ring.count == np.count_nonzero((distance > 3.5) & (distance < 7.5))
