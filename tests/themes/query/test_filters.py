import json

import pytest
import shapely

from tests import samples
from tests.archive import load
from themes.query import areas
from themes.query.filters import COMMON_PARAMETERS, FilterError, select, select_record
from themes.query.saved import save
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

FLIGHTS = all_themes()["flight-points"]
# Madrid lies on sheet 559, Toledo on 629 and Huelva on 999. MAG tells them apart.
MADRID, TOLEDO, HUELVA = (-3.70, 40.42, 1), (-4.02, 39.86, 2), (-6.95, 37.26, 3)
BETWEEN = "POLYGON((-4.5 39.5,-3.5 39.5,-4.5 40.6,-4.5 39.5))"  # its box holds Madrid too


@pytest.fixture
def towns():
    return [
        load("flight-points", samples.flight_points(MADRID, TOLEDO), year=1987),
        load("flight-points", samples.flight_points(HUELVA), campaign=2, year=1996, name="Faja"),
    ]


def found(query, theme=FLIGHTS, column="mag"):
    selection = select(theme, [tuple(each.split("=", 1)) for each in query.split("&")])
    values = sorted(selection.rows().values_list(column, flat=True))
    assert selection.count == len(values)
    return values


def test_each_common_parameter_selects_what_it_says(towns):
    triangle = [[[-4.5, 39.5], [-3.5, 39.5], [-4.5, 40.6], [-4.5, 39.5]]]
    geojson = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": triangle}}
    expected = {
        "bbox=-4.5,39,-3,41": [1, 2],
        "bbox=-3.7,40.42,-3.7,40.42": [1],
        f"polygon={BETWEEN}": [2],
        f"polygon={json.dumps(geojson | {'properties': {}})}": [2],
        # A degree of latitude is 111,042 m here.
        "near=-3.7,40.43,1111": [1],
        "near=-3.7,40.43,1110": [],
        "near=-3.71,40.43,1200": [],
        "sheet=559": [1],
        "sheet=559,0629&sheet=999": [1, 2, 3],
        "sheet200=45": [1],
        "province=toledo,21": [2, 3],
        "campaign=2": [3],
        f"dataset={towns[0].pk}": [1, 2],
        "year=1987,1990": [1, 2],
        "year__gte=1996": [3],
        "year__lte=1995": [1, 2],
        f"ids={towns[0].first_id + 1},{towns[1].first_id}": [2, 3],
        "as_of=2020-01-01": [],
        "as_of=2199-01-01T10:00 02:00": [1, 2, 3],
        f"saved={save([('MAG__gte', '2')])}&campaign=1": [2],
        "MAG=2": [2],
        "MAG__gte=2&MAG__lte=2.5": [2],
        "VUELO=Faja": [3],
        "IDTR__gte=2": [3],
        "bbox=-4.5,39,-3,41&MAG__gte=2&campaign=1": [2],
    }
    assert {query: found(query) for query in expected} == expected
    assert set(COMMON_PARAMETERS) <= {query.partition("=")[0] for query in expected}


def test_a_box_is_exact_at_its_rim():
    offsets = [-2e-4, -1e-9, 0, 1e-9]
    load(
        "flight-points", samples.flight_points(*((-3.7 + d, 40, n) for n, d in enumerate(offsets)))
    )
    assert found("bbox=-4,39,-3.7,41") == [0, 1, 2]
    assert found("bbox=-3.7,39,-3,41") == [2, 3]


def test_a_year_or_a_month_stands_for_all_its_days():
    rows = ["1,1996-10-03", "2,1996-11-30", "3,1997-01-01", "4,"]
    load("flight-points", "XLON,YLAT,MAG,FECHA\n" + "".join(f"-6,38,{each}\n" for each in rows))
    assert found("FECHA=1996") == found("FECHA__lte=1996-11") == [1, 2]
    assert found("FECHA=03-10-1996") == [1]
    assert found("FECHA__gte=1996-11") == [2, 3]


def test_a_code_is_found_within_a_set():
    load("gravity", samples.GRAVITY, epsg=25830)
    gravity = all_themes()["gravity"]
    assert found("CP=3", gravity, "cp") == found("CP=1,3", gravity, "cp") == ["1; 3"]
    assert found("CP=2,3", gravity, "cp") == []


def test_every_field_of_every_theme_can_be_filtered():
    for theme in all_themes().values():
        given = [(name, "1996") for name in theme.fields]
        assert not select(theme, given).rows().exists()


def test_all_faults_are_reported_together():
    given = {
        "bbox": "1,2,0,3",
        "polygon": "POLYGON((0 0,1 1,1 0,0 1,0 0))",
        "near": "0,0,-1",
        "sheet": "9999",
        "sheet200": "0",
        "province": "Atlantis",
        "campaign": "one",
        "ids": "9" * 30,
        "MAG": "inf",
        "FECHA": "soon",
        "mag": "1",
        "LINEA": " ",
    }
    with pytest.raises(FilterError) as refused:
        select(FLIGHTS, [*given.items(), ("POT", "1"), ("POT", "2")])
    assert set(refused.value.faults) == {*given, "POT"}


def test_a_record_is_found_only_within_its_dataset(towns):
    ids = range(towns[0].first_id - 1, towns[1].first_id + 2)
    assert sum(select_record(FLIGHTS, each).count for each in ids) == 3


@pytest.mark.parametrize(
    ("west", "east", "inside"),
    [
        (353, 357, [-5]),
        (-359, -340, [10]),
        (170, 190, [-175, 175]),
        (-190, -1, [-175, -5, 175]),
        (0, 360, [-175, -5, 10, 175]),
    ],
)
def test_a_box_wraps_round_the_world(west, east, inside):
    area = areas.box(west, 0, east, 1)
    assert [lon for lon in (-175, -5, 10, 175) if shapely.intersects_xy(area, lon, 0.5)] == inside
