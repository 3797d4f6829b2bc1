import json

import pytest

from downloads.writers.geojson import members_sql
from themes.fields import Field, Kind, Label
from themes.query.selection import fetch

CELLS = [
    (Kind.INTEGER, "-7", -7),
    (Kind.INTEGER, "NULL::int", None),
    (Kind.NUMBER, "1.25e-30::float8", 1.25e-30),
    (Kind.TEXT, r"""E'Ñ "a" \\ \n'""", 'Ñ "a" \\ \n'),
    (Kind.TEXT, "'12'", "12"),
    (Kind.TEXT, "''", ""),
    (Kind.TEXT, "NULL", None),
]


@pytest.mark.django_db
@pytest.mark.parametrize("repeats", [1, 20])
def test_members_are_json_however_many_there_are(repeats):
    cells = {f"AÑO-{n}": cell for n, cell in enumerate(CELLS * repeats)}
    columns = [Field(name, cell[0], Label(name, name)) for name, cell in cells.items()]
    row = ", ".join(f'{cell[1]} AS "{name}"' for name, cell in cells.items())
    ((text,),) = fetch(f"SELECT concat('{{', {members_sql(columns)}, '}}') FROM (SELECT {row}) r")
    assert list(json.loads(text).items()) == [(name, cell[2]) for name, cell in cells.items()]
