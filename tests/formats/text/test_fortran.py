import math

import pytest

from formats.errors import FormatError
from formats.text.fortran import a_field, e_fields, f_field, read_reals


@pytest.mark.parametrize(
    "line",
    [
        "     1.500   -20.000",
        "1.5 -20",
        "1,5\t-20,0",
        "1.5,-20",
        "        0.15D+01     -20.",
    ],
)
def test_numbers_are_found_wherever_they_stand(line):
    assert read_reals(line, (10, 10)) == [1.5, -20]


def test_numbers_that_touch_are_parted_by_their_columns():
    assert read_reals("-1000000.000013200000.0000", (13, 13)) == [-1_000_000, 13_200_000]


def test_a_blank_field_keeps_the_later_ones_in_place():
    first, second, third = read_reals("     1.000               3.000", (10, 10, 10))
    assert (first, math.isnan(second), third) == (1, True, 3)


def test_a_short_line_off_its_columns_is_refused():
    with pytest.raises(ValueError, match="columns"):
        read_reals("1.0 3.0", (10, 10, 10, 10))


def test_exponents_are_written_as_fortran_does():
    assert e_fields([1234, -0.005, 0], 13, 4) == ["   0.1234E+04", "  -0.5000E-02", "   0.0000E+00"]


def test_a_fifth_digit_moves_the_point_rather_than_being_lost():
    assert e_fields([12345, 1], 13, 4) == ["   1.2345E+04", "   1.0000E+00"]


def test_a_wide_number_gives_up_decimals_and_is_never_cut():
    assert f_field(12_345_678.25, 10, 3) == "12345678.2"
    with pytest.raises(FormatError, match="does not fit"):
        f_field(1e12, 10, 3)


def test_text_is_one_ascii_byte_a_column():
    assert a_field("A Coruña\n€", 12) == "A Coruna ?  "
