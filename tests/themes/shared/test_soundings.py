from hypothesis import given, settings
from hypothesis import strategies as st

from themes.shared.soundings import short_names


def test_a_long_name_keeps_its_number():
    assert short_names(["Mawlamyine_data_12", "Pozo de Añón 3b"], set(), 8) == [
        "Mawlam12",
        "Pozo_d3b",
    ]


def test_a_name_that_fits_is_not_displaced_by_one_that_was_cut():
    assert short_names(["Valladolid 1", "Vallado1"], set(), 8) == ["Vallad_2", "Vallado1"]


def test_names_that_windows_reserves_or_that_are_taken_are_avoided():
    assert short_names(["AUX", "sev1", "../.."], {"SEV1"}, 8) == ["AUX_2", "sev1_2", "S"]


@settings(max_examples=50)
@given(st.lists(st.text("aA1 _/ñ", max_size=11), max_size=30))
def test_names_are_short_plain_and_unique(wishes):
    names = short_names(wishes, {"a"}, 8)
    assert len({each.lower() for each in names} - {"a"}) == len(wishes)
    assert all(0 < len(each) <= 8 and each.replace("_", "").isalnum() for each in names)
