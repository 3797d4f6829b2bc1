import pytest

from tests import samples
from tests.archive import load
from themes.common_fields import ID
from themes.models import Campaign, Sheet
from themes.query.filters import select
from themes.query.selection import fetch
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

FLIGHTS = all_themes()["flight-points"]


@pytest.mark.parametrize(
    "given",
    [
        [],
        [("bbox", "-7,37,-5.9705,39")],
        [("bbox", "-7,37,-5.9985,39")],
        [("bbox", "-7,38.0025,-5,38.1035")],
        [("MAG__gte", "1000")],
    ],
)
def test_pieces_hold_every_later_record_once(given):
    first = load("flight-points", samples.lattice(2100))
    load("flight-points", samples.lattice(3), publish=False)
    load("flight-points", samples.lattice(1200, south=38.1))
    selection = select(FLIGHTS, given)
    every = sorted(selection.rows().values_list("id", flat=True))
    for after_id in (0, first.first_id + 1111, first.first_id + 2099, every[-1]):
        pieces = [
            [record_id for (record_id,) in fetch(each.sql([ID]))]
            for each in selection.pieces(600, after_id)
        ]
        assert [n for piece in pieces for n in piece] == [n for n in every if n > after_id]
        assert all(600 <= len(piece) < 600 + 1024 for piece in pieces[:-1])


def test_a_piece_of_one_dataset_shows_what_a_piece_of_several_does():
    for campaign, name in enumerate(["L'Alcúdia 100%s \\", "B"], 1):
        load("flight-points", samples.lattice(3), campaign=campaign, name=name)
    columns, selection = list(FLIGHTS.fields.values()), select(FLIGHTS)
    apart = [row for piece in selection.pieces(3) for row in fetch(piece.sql(columns))]
    assert apart == fetch(selection.sql(columns))
    assert apart[0][1:3] == (1, "L'Alcúdia 100%s \\")


def test_whole_datasets_are_counted_without_a_query(django_assert_num_queries):
    load("flight-points", samples.lattice(50))
    selection = select(FLIGHTS, [("bbox", "-10,35,5,44")])
    with django_assert_num_queries(0):
        assert selection.count == 50
    assert "geom" not in selection.sql(FLIGHTS.table)


def test_a_cached_count_follows_the_names_that_it_filters_by(monkeypatch):
    monkeypatch.setattr("themes.query.selection.CACHE_FROM_ROWS", 0)
    load("flight-points", samples.flight_points((-3.7, 40.42, 1)), name="Old")

    def counts():
        given = [("VUELO", "Old"), ("NOMBRE_H50K", "Madrid")]
        return [select(FLIGHTS, [each]).count for each in given]

    assert counts() == [1, 0]
    Sheet.objects.create(label="559", name="Madrid")
    assert counts() == [1, 1]
    Campaign.objects.update(name="New")
    assert counts() == [0, 1]
