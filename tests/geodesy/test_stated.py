import pytest

from geodesy.stated import crs_in_header


@pytest.mark.parametrize(
    ("text", "geographic", "projected"),
    [
        ("EPSG: 4230 - 23030", 4230, 23030),
        ("DATUM: ED-50\nHUSO 29", 4230, 23029),
        ("European Datum 1950, UTM zone 31N", 4230, 23031),
        ("X_ETRS89_H30", 4258, 25830),
        ("REGCAN95 UTM 28", 4081, 4083),
        ("WGS 84 / UTM ZONE 19 SOUTH", 4326, 32719),
        ("WGS84 ZONE 30S", 4326, None),  # a hemisphere, or the band of Andalucía
        ("ED50 LAMBERT ZONE 30", 4230, None),
        ("ED50 ZONE 30, CONVERTED TO ZONE 29", 4230, None),
        ("ED50 UTM 30, FROM WGS84", None, None),
        ("ELLIPSOID: HAYFORD\nZONE: 30", None, None),
        ("EPSG 23030 TO EPSG 25830", None, None),
        ("COORDINATE SYSTEM: UTM", None, None),
    ],
)
def test_only_a_whole_and_single_declaration_gives_a_crs(text, geographic, projected):
    found = crs_in_header(text)
    assert found.geographic == (geographic and f"EPSG:{geographic}")
    assert found.projected == (projected and f"EPSG:{projected}")
