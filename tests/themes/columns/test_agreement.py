"""The same headings, given to every reader that can meet them, mean the same."""

from types import SimpleNamespace

import pytest

from geodesy import Geodesy
from ingest.inspection.files import inspect
from processing.shared.tables import read_readings
from tests.archive import load, records
from tests.formats.sounding_files import saved
from themes.columns.options import InputOptions
from themes.items import Delivery
from themes.methods.gravity import A1, COORZ
from themes.registry import all_themes

# On its central meridian, 3° W, UTM's northing is 0.9996 times the meridian arc: for 40° on GRS80,
# 4,429,529.03 m.
PLACE = (-3, 40)
METRES = "500000;4427757,22"
OWN_COLUMNS = {
    "gravity": ("A1", "-90", "-91"),
    "flight-points": ("MAG", "44000", "44001"),
    "petrophysics": ("DA", "2,5", "2,6"),
    "ves": ("AB/2;Rho", "2;85", "5;72"),
    "seismic-lines": ("SP", "1", "2"),
}
POSITIONS = [
    ("Este;Norte", METRES, 25830),
    ("Coordenada X;Coordenada Y", METRES, 25830),
    ("UTM_E;UTM_N", METRES, 25830),
    ("CDP_X;CDP_Y", METRES, 25830),
    ("X (replanteo);Northing", METRES, 25830),
    ("X (km);Y (km)", "500;4427,75722", 25830),
    ("X_UTM30_ETRS89;Y_UTM30_ETRS89", METRES, None),
    ("X;Y;EPSG", f"{METRES};25830", None),
    ("X;Y;Datum", f"{METRES};ETRS89 UTM 30N", None),
    ("Longitud (ºO);Latitud (ºN)", "3;40", None),
    ("lng;lat", "3°00'00\" W;40°00'00\" N", None),
    ("Lat_deg;Lat_min;Lon_deg;Lon_min;E/W", "40;0;3;0;W", None),
    ("X;Y;Lon;Lat", "1000;2000;-3;40", None),
]


def table(folder, slug, headings, cells):
    own, *rows = OWN_COLUMNS[slug]
    text = "\n".join([f"{headings};{own}", *(f"{cells};{each}" for each in rows), ""])
    return saved(folder, f"{slug}.csv", text)


def read_by_a_tool(source, epsg):
    options = InputOptions(epsg=epsg)
    run = SimpleNamespace(options=options, companions=[], geodesy=Geodesy([]), warn=print)
    return read_readings(run, [source], [A1, COORZ])[0]


@pytest.mark.django_db
@pytest.mark.parametrize(("headings", "cells", "epsg"), POSITIONS)
def test_headings_of_positions(tmp_path, headings, cells, epsg):
    found = {}
    for slug in OWN_COLUMNS:
        source = table(tmp_path, slug, headings, cells)
        seen = inspect([source], InputOptions(epsg=epsg), all_themes()[slug])
        found[slug] = (seen.lon, seen.lat)
    stations = read_by_a_tool(table(tmp_path, "gravity", headings, cells), epsg)
    found["tool"] = (stations.lon[0], stations.lat[0])
    files = {"S1.csv": "AB/2,Rho\n2,85\n5,72\n", "list.csv": f"Nombre;{headings}\nS1;{cells}\n"}
    load("ves", [saved(tmp_path, *each).path for each in files.items()], epsg=epsg)
    found["table of positions"] = records("ves")[0].row.geom.coords
    assert found == dict.fromkeys(found, pytest.approx(PLACE, abs=1e-6))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Cota", "304,8"),
        ("Z", "304,8"),
        ("Elevation (ft amsl)", "1000"),
        ("station_elev_ft", "1000"),
    ],
)
def test_headings_of_heights(tmp_path, heading, cell):
    def own(slug):
        return table(tmp_path, slug, f"Lon;Lat;{heading}", f"-3;40;{cell}")

    def item(slug):
        return all_themes()[slug].native.read(Delivery([own(slug)])).items[0]

    heights_m = [
        read_by_a_tool(own("gravity"), None).numbers("COORZ")[0],
        item("ves").values["COORZ"],
        item("seismic-lines").measurements.numbers("shots", "elevation")[0],
    ]
    assert heights_m == pytest.approx([304.8] * 3)


def test_points_of_the_compass_may_name_soundings(tmp_path):
    source = saved(tmp_path, "a.csv", "AB/2,Norte,Este\n2,85,40\n5,72,44\n")
    seen = inspect([source], InputOptions())
    assert (seen.theme, seen.records, seen.lon) == ("ves", ["Norte", "Este"], None)


def test_components_of_a_field_are_no_position(tmp_path):
    source = saved(tmp_path, "a.csv", "X (nT),Y (nT),MAG\n25000,100,44000\n")
    assert "X" not in inspect([source], InputOptions(epsg=25830)).fields
