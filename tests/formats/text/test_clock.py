import pytest

from formats.text.clock import parse_clock


@pytest.mark.parametrize(
    ("text", "bare", "seconds"),
    [
        ("9:53", None, 35_580),
        ("09:53:20,5", None, 35_600.5),
        ("9h53", None, 35_580),
        ("12:10 a. m.", None, 600),
        ("1:05 PM", None, 47_100),
        ("11:53+02:00", None, 35_580),
        ("9.53", "hh.mm", 35_580),
        ("9,5", "hh.mm", 35_400),
        ("9.5", "hours", 34_200),
        ("953", "hhmm", 35_580),
        ("095320.5", "hhmmss", 35_600.5),
        ("0.5", "days", 43_200),
    ],
)
def test_times_are_read_as_people_write_them(text, bare, seconds):
    assert parse_clock(text, bare) == (seconds, "")


def test_a_date_in_front_is_handed_back():
    assert parse_clock("1973-02-08T09:53:00Z") == (35_580, "1973-02-08")
    assert parse_clock("8 Oct 1973, 9:53") == (35_580, "8 oct 1973")


@pytest.mark.parametrize(
    ("text", "bare"),
    [("9.53", None), ("9:61", None), ("25:00", None), ("13:00 pm", None), ("9.75", "hh.mm")],
)
def test_doubtful_and_impossible_times_are_refused(text, bare):
    with pytest.raises(ValueError, match=r"\d"):
        parse_clock(text, bare)
