import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.text.numbers import (
    detect_decimal,
    parse_angle,
    parse_angles,
    parse_number,
    parse_numbers,
)


@pytest.mark.parametrize(
    ("cell", "decimal", "value"),
    [
        ("-1.5e3", ".", -1500),
        ("1.5D+02", ".", 150),
        ("−3,7", ".", -3.7),
        ("+.5", ",", 0.5),
        ("1,234", ",", 1.234),
        ("0,234", ".", 0.234),
        ("4.186.511,7", ",", 4186511.7),
        ("4,186,511.7", ".", 4186511.7),
        ("4\u00a0186\u00a0511", ".", 4186511),
        *((null, ".", None) for null in ("", "NaN", "n/a", "-", "*", "#N/D", "s/d")),
    ],
)
def test_numbers_are_read_as_people_write_them(cell, decimal, value):
    assert parse_number(cell, decimal) == value


@pytest.mark.parametrize(
    "cell", ["1,234", "1_000", "inf", "1e999", "0x10", "<5", "1.2.3", "1 2", "٣"]
)
def test_doubtful_numbers_are_refused(cell):
    with pytest.raises(ValueError, match=cell):
        parse_number(cell)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text("0123456789.,-+eE nafi_x", max_size=7), st.sampled_from(".,"))
def test_a_column_is_read_as_its_cell_is(cell, decimal):
    values, bad = parse_numbers(pa.array([cell, None]), decimal)
    try:
        expected, is_bad = parse_number(cell, decimal), False
    except ValueError:
        expected, is_bad = None, True
    np.testing.assert_array_equal(values, np.array([expected, None], float))
    assert bad.tolist() == [is_bad, False]


def test_a_column_of_commas_casts_doubt_on_its_points():
    assert parse_numbers(pa.array(["1,5", "1.234"]), ".")[1].tolist() == [False, True]


def test_single_precision_gains_no_digits():
    assert parse_numbers(pa.array([2.67], pa.float32()))[0].tolist() == [2.67]


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [
        ("40°25'12\"N", 40.42),
        ("3º 42' 36,0'' O", -3.71),
        ("W 3 42.6", -3.71),
        ("-0:30:00", -0.5),
        ("3.71W", -3.71),
        ("34°07'12\"S", -34.12),
        ("40d25m12s", 40.42),
        ("-0.25.12.00", -0.42),
    ],
)
def test_angles_are_read_with_their_hemisphere(cell, degrees):
    assert parse_angle(cell) == pytest.approx(degrees)


def test_impossible_angles_are_bad():
    values, bad = parse_angles(pa.array(["40°61'", "-3°42'E", "40.5°30'", "40°30'", None]))
    assert (bad.tolist(), values[3]) == ([True, True, True, False, False], 40.5)


def test_only_unambiguous_cells_prove_the_mark():
    assert detect_decimal(["1.234", "2,5"]) == detect_decimal(["4.186.511"]) == ","
    assert detect_decimal(["1.234", "12", "name"]) is None
