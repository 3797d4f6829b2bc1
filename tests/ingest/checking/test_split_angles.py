import pytest

from ingest.report import RefusedError
from tests.archive import load, records

# The table of coordinates in section 6.14 of SIGEOF's format document.
DOCUMENTED = "Long (°);Long (');Long (\");E/W;Lat (°);Lat (');Lat (\");N/S"
ROWS = "Muchamiel-1;0;19;29,5;E;38;26;55,42;N\nAlicante A-1;0;1;41,85;W;38;27;35,97;N\n"


def places():
    return [
        each.values[name] for each in records("hydrocarbon-wells") for name in ("COORX", "COORY")
    ]


@pytest.mark.parametrize(
    "headings",
    [
        DOCUMENTED,
        "lon_deg;lon_min;lon_sec;EW;lat_deg;lat_min;lat_sec;NS",
        "Longitud;Minutos;Segundos;E/O;Latitud;Minutos;Segundos;N/S",
    ],
)
def test_degrees_minutes_and_seconds_in_columns_of_their_own(db, headings):
    load("hydrocarbon-wells", f"Well Name;{headings}\n{ROWS}", epsg=4258)
    assert places() == pytest.approx([0.3248611, 38.4487278, -0.0282917, 38.4599917], abs=1e-7)


def test_a_column_of_hemispheres_gives_decimal_degrees_their_sign(db):
    load("hydrocarbon-wells", "well,lon,E/W,lat,N/S\nA,0.125,W,38.5,N\n", epsg=4258)
    assert places() == pytest.approx([-0.125, 38.5])


def test_a_time_after_the_latitude_is_no_part_of_it(db):
    load("hydrocarbon-wells", "well,lon,lat,min,sec\nA,-3,40,12,30\n", epsg=4258)
    assert places() == pytest.approx([-3, 40])


def test_an_empty_hemisphere_is_not_taken_for_east(db):
    with pytest.raises(RefusedError, match="line 3"):
        load("hydrocarbon-wells", f"Well Name;{DOCUMENTED}\n{ROWS.replace(';W;', ';;')}", epsg=4258)
