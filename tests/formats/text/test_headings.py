import pytest

from formats.text.headings import heading_key, split_unit


@pytest.mark.parametrize(
    "heading", ["Anomalía de Bouguer", "ANOMALIA_DE_BOUGUER", " anomali\u0301a-de.bouguer\n"]
)
def test_key_ignores_case_accents_and_punctuation(heading):
    assert heading_key(heading) == "anomaliadebouguer"


def test_key_keeps_digits_and_other_alphabets():
    assert heading_key("Δg 2,67") == "δg267"


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Cota (m)", ("Cota", "m")),
        ("g [mGal]", ("g", "mGal")),
        ("Densidad\n( g/cm3 )", ("Densidad", "g/cm3")),
        ("X (UTM) (m)", ("X (UTM)", "m")),
        ("k_(10^(-3) SI)", ("k", "10^(-3) SI")),
        ("Cota ()", ("Cota", None)),
        ("Cota", ("Cota", None)),
        ("(m)", ("(m)", None)),
    ],
)
def test_unit_is_what_stands_in_the_last_brackets(heading, expected):
    assert split_unit(heading) == expected
