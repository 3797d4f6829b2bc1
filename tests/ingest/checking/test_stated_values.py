"""Units and missing values that a table states above its header. A foot is 0.3048 m."""

import pytest

from tests.archive import records, run_ingest

pytestmark = pytest.mark.django_db

TABLE = "Lon,Lat,Cota,A1,GRABS\n-3.7,40.4,1000,-99,12\n"


def read(top, **options):
    report = run_ingest("gravity", f"# {top}\n{TABLE}", **options)
    return records("gravity")[0].values, " ".join(report.warnings)


@pytest.mark.parametrize(
    ("top", "height_m", "warning"),
    [
        ("Campaña 3. Cotas en pies.", 304.8, "read in pies"),
        ("Cota: station height (ft)", 304.8, "read in ft"),
        ("All heights are in feet", 1000, "“All heights are in feet”"),
        ("Cota: originally in feet", 1000, "“Cota: originally in feet”"),
    ],
)
def test_a_unit_is_followed_if_it_is_surely_the_columns(top, height_m, warning):
    values, warnings = read(top)
    assert values["COORZ"] == height_m
    assert warning in warnings


def test_the_option_wins_over_a_stated_unit():
    assert read("Cotas en pies", units={"COORZ": "m"})[0]["COORZ"] == 1000


@pytest.mark.parametrize("top", ["Valor nulo: -99", "-99.0 = no data", "Missing values are -99."])
def test_a_stated_null_is_followed(top):
    values, _warnings = read(top)
    assert (values["A1"], values["GRABS"]) == (None, 12)


def test_what_may_be_a_count_is_kept():
    values, warnings = read("Missing values: 12. Stations every 2 km")
    assert values["GRABS"] == 12
    assert "--null 12" in warnings
    assert "2 km" not in warnings
