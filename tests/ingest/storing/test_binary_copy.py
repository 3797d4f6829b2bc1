import numpy as np
import pyarrow as pa
import pytest
from django.db import connection

from ingest.storing.binary_copy import copy_into, points_as_ewkb

pytestmark = pytest.mark.django_db


@pytest.fixture
def cursor():
    with connection.cursor() as cursor:
        cursor.execute(
            "CREATE TABLE t (a int8, b int4, c float8, d text, e bool, f text, g geometry)"
        )
        yield cursor


def test_every_type_arrives_as_it_was_with_its_nulls(cursor):
    columns = {
        "a": [7, -(2**62), None, 0],
        "b": [7, 2**31 - 1, -1, None],
        "c": [7.0, None, 0.1 + 0.2, -5e-324],
        "d": ["left out", 'Año, "1"\n\\.', "", None],
        "e": [True, False, None, True],
        "f": [None] * 4,
    }
    arrays = {name: pa.array(each).slice(1) for name, each in columns.items()}
    lon, lat = [-3.7, 0.0, 1 / 3], [40.4, -90.0, 2 / 3]
    copy_into("t", arrays | {"g": points_as_ewkb(np.array(lon), np.array(lat))}, is_new=True)
    cursor.execute("SELECT a, b, c, d, e, f, ST_X(g), ST_Y(g), ST_SRID(g) FROM t")
    given = [*(each[1:] for each in columns.values()), lon, lat, [4326] * 3]
    assert cursor.fetchall() == list(zip(*given, strict=True))


def test_a_number_that_the_column_cannot_hold_is_not_wrapped_around(cursor):
    with pytest.raises(pa.ArrowInvalid):
        copy_into("t", {"b": pa.array([2**31])})
