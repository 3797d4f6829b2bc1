from datetime import date, datetime

import pyarrow as pa
import pytest

from formats.text.dates import parse_date, parse_dates


@pytest.mark.parametrize(
    "cell",
    [
        "1987-03-25",
        "1987/3/25 17:14:42",
        "1987-03-25T17:14:42.5+01:00",
        "25.03.1987",
        "3/25/1987 5:14 PM",
        "25-MAR-87",
        "miércoles, 25 de marzo de 1987",
        "March 25th, 1987",
        "19870325",
        "31861",  # Excel's count of days
    ],
)
def test_spellings_of_one_day(cell):
    assert parse_date(cell) == "1987-03-25"


def test_a_partial_date_keeps_its_precision():
    assert list(map(parse_date, ["1987", "marzo 1987", "n/a"])) == ["1987", "1987-03", None]


@pytest.mark.parametrize("cell", ["31/02/1987", "870325", "1987.5", "soon", "0/0/0", "1/1/19870"])
def test_what_is_not_surely_a_date_is_refused(cell):
    with pytest.raises(ValueError, match="not a date"):
        parse_date(cell)


def test_one_cell_settles_the_order_of_its_column():
    parsed = parse_dates(pa.array(["01/02/2020", "01/25/2020", None]))
    assert parsed.iso.to_pylist() == ["2020-01-02", "2020-01-25", None]
    assert (parsed.proven_order, parsed.ambiguous, parsed.bad.any()) == ("mdy", False, False)


def test_an_open_order_is_flagged_until_it_is_given():
    cells = pa.array(["01/02/2020"])
    assert (parse_dates(cells).iso[0].as_py(), parse_dates(cells).ambiguous) == ("2020-02-01", True)
    assert parse_date("01/02/2020", "mdy") == "2020-01-02"
    assert not parse_dates(cells, "dmy").ambiguous


def test_mixed_orders_leave_bad_cells():
    cells = pa.array(["25/01/2020", "26/01/2020", "01/27/2020"])
    assert parse_dates(cells).bad.tolist() == [False, False, True]


@pytest.mark.parametrize("value", [date(1987, 3, 25), datetime(1987, 3, 25, 23, 59), 19870325.0])
def test_typed_cells_are_read(value):
    assert parse_dates(pa.array([value])).iso.to_pylist() == ["1987-03-25"]
