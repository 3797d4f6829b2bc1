import pytest

from ingest.typed_numbers import typed_numbers

NULLS = {
    "-99,9": (-99.9,),
    "-999,25; -99,9": (-999.25, -99.9),
    "-99,9 -9999": (-99.9, -9999),
    "-99,-999": (-99, -999),
    "-99, 9999": (-99, 9999),
    "-99.9,9999.9": (-99.9, 9999.9),
    "\N{MINUS SIGN}99": (-99,),
    "": (),
}
POSITIONS = {
    "-3,7; 40,4": (-3.7, 40.4),
    "-3,7 40,4": (-3.7, 40.4),
    "-3.7,40.4": (-3.7, 40.4),
    "-3,40": (-3, 40),
    "440598,4472390": (440598, 4472390),
    "440598,5;4472390": (440598.5, 4472390),
    "440000,4470000,441000,4471000": (440000, 4470000, 441000, 4471000),
}


@pytest.mark.parametrize("by_hand", [True, False])
def test_a_comma_is_decimal_or_separates(by_hand):
    for is_position, expected in ((False, NULLS), (True, POSITIONS)):
        read = {t: typed_numbers(t, is_position=is_position, by_hand=by_hand) for t in expected}
        assert read == expected


def test_a_program_still_separates_with_commas_where_a_person_may_not():
    def both(text, is_position):
        return [typed_numbers(text, is_position=is_position, by_hand=e) for e in (False, True)]

    assert both("-9999,9999", False) == [(-9999, 9999), (-9999.9999,)]
    assert both("-3,7, 40,4", True) == [(-3, 7, 40, 4), (-3.7, 40.4)]


@pytest.mark.parametrize(
    "text", ["-3,7,40,4", "440598,5,4472390,2", "440.598,5; 4.472.390,5", "nan; 1", "3 W"]
)
def test_what_a_person_may_mean_in_two_ways_is_refused(text):
    with pytest.raises(ValueError, match=r"two ways|not a number"):
        typed_numbers(text, is_position=True, by_hand=True)
