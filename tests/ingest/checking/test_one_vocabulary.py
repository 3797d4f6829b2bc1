"""Every reader that can meet a statement of CRS, unit or null makes the same of it.

The expected codes are those of the EPSG register.
"""

import math
import re

import numpy as np
import pytest

from ingest.checking.items import read_items
from ingest.inspection.files import inspect
from tests.formats.edi_files import HEAD, SECTION
from tests.formats.logs.las.samples import las_text
from tests.formats.seismic_files import northwards, saved, segy_bytes
from tests.formats.sounding_files import INP, TEM_USF, USF
from themes.columns.options import InputOptions
from themes.registry import all_themes

X, Y = 500_000, 5_800_000
STATIONS = f"X,Y,A1\n{X},{Y},1\n"
SHOTS = f"SP,X,Y\n1,{X},{Y}\n2,{X},{Y + 25}\n"


def segp1(header, z=("", "", "")):
    records = (f" L-1{n + 1:21}{'':20}{X:8}{Y + n:8}{each:>5}" for n, each in enumerate(z))
    return "\n".join([*(f"H{line}" for line in header), *records])


def p190(header, depths=("", "", "")):
    records = (f"SL-1{n + 1:21}{'':21}{X:9.1f}{Y + n:9.1f}{z:>6}" for n, z in enumerate(depths))
    return "\n".join([*(f"{code:32}{text}" for code, text in header.items()), *records])


def with_crs(datum, system):
    """By reader: the theme, and the files."""
    words, key = f"{datum} {system}", re.sub(r"\W+", "_", f"{datum} {system}".replace("zone ", ""))
    at = f"WELL. S-1 :\nX.M {X} :\nY.M {Y} :"
    projection, zone = system.split(" zone ")
    section = {"samples": np.ones((2, 9)), "trace": lambda n: northwards(n, X, Y)}
    usf = re.sub("LOCATION:.*", f"LOCATION: {X}, {Y}", USF).replace("//EPSG: 25830\n", "")
    return {
        "title": ("gravity", {"a.csv": f"# {words}\n{STATIONS}"}),
        "heading": ("gravity", {"a.csv": STATIONS.replace("X,Y", f"X_{key},Y_{key}")}),
        "column": ("gravity", {"a.csv": f"X,Y,A1,CRS\n{X},{Y},1,{words}\n"}),
        "README of a table": ("gravity", {"a.csv": STATIONS, "README.txt": f"CRS: {words}"}),
        "README of a sounding": ("ves", {"a.usf": usf, "LEEME.txt": words}),
        "README of a log": ("well-logs", {"a.las": las_text(well=at), "README": words}),
        "VES table": ("ves", {"a.csv": f"# {words}\nAB2,RHO,X,Y\n2,9,{X},{Y}\n4,8,,\n8,7,,\n"}),
        "LAS": ("well-logs", {"a.las": las_text(well=f"{at}\nGDAT. {datum} :\nHZCS. {system} :")}),
        "SEG-Y": ("seismic-segy", {"a.sgy": segy_bytes(text=words.upper(), **section)}),
        "navigation title": ("seismic-lines", {"a.csv": f"# {words}\n{SHOTS}"}),
        "navigation heading": (
            "seismic-lines",
            {"a.csv": SHOTS.replace("X,Y", f"X_{key},Y_{key}")},
        ),
        "SEG-P1": ("seismic-lines", {"a.txt": segp1([words, "UNITS: METRES"])}),
        "P1/90": (
            "seismic-lines",
            {"a.p190": p190({"H1500": datum, "H1800": projection, "H1900": zone})},
        ),
    }


@pytest.mark.parametrize(
    ("datum", "system", "epsg"),
    [
        ("GDA94", "MGA zone 55", 28355),
        ("WGS72", "UTM zone 30N", 32230),
        ("ED-50", "UTM zone 29N", 23029),
        ("European Datum 1950", "UTM zone 31", 23031),
        ("ETRS89", "UTM zone 30", 25830),
        ("NAD 83", "UTM zone 12N", 26912),
    ],
)
def test_readers_agree_on_a_crs(tmp_path, datum, system, epsg):
    found = {}
    for n, (reader, (slug, files)) in enumerate(with_crs(datum, system).items()):
        paths = [saved(tmp_path / str(n), *each).path for each in files.items()]
        found[reader] = inspect(paths, InputOptions(), all_themes()[slug]).crs
    assert found == dict.fromkeys(found, f"EPSG:{epsg}")


@pytest.mark.parametrize(("datum", "epsg"), [("GDA94", 4283), ("WGS 72", 4322), ("ED50", 4230)])
def test_readers_agree_on_a_datum(tmp_path, datum, epsg):
    angles = "WELL. S-1 :\nLONG.DEG -3.5 :\nLATI.DEG 40.5 :"
    deliveries = [
        ("mt", {"a.edi": HEAD.replace("ELEV=310", f'DATUM="{datum}"', 1) + SECTION}),
        ("mt", {"a.edi": HEAD + SECTION, "readme.md": f"Datum: {datum}"}),
        ("well-logs", {"a.las": las_text(well=f"{angles}\nGDAT. {datum} :")}),
        ("gravity", {"a.csv": f"Lon,Lat,A1,Datum\n-3.5,40.5,1,{datum}\n"}),
        ("gravity", {"a.csv": "Lon,Lat,A1\n-3.5,40.5,1\n", "readme.md": f"Datum: {datum}"}),
    ]
    for n, (slug, files) in enumerate(deliveries):
        paths = [saved(tmp_path / str(n), *each).path for each in files.items()]
        assert inspect(paths, InputOptions(), all_themes()[slug]).crs == f"EPSG:{epsg}", files


def item_of(folder, slug, name, content):
    reading = read_items(all_themes()[slug], [saved(folder, name, content)], InputOptions())
    assert reading.problems == []
    (item,) = reading.items
    item.warnings += reading.warnings
    return item


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("ft", 0.3048), ("FEET", 0.3048), ("pies", 0.3048), ("metres", 1), ("dm", 0.1)],
)
def test_readers_agree_on_a_unit(tmp_path, unit, metres):
    def first(table, column, *file):
        return item_of(tmp_path, *file).measurements.numbers(table, column)[0]

    lines = "seismic-lines"
    shots = f"SP,X,Y,Z ({unit})\n1,{X},{Y},2\n2,{X},{Y + 25},2\n"
    usf = USF.replace("LENGTH_UNITS: m", f"LENGTH_UNITS: {unit}")
    edi = HEAD.replace("ELEV=310", f"ELEV=2 UNITS={unit}") + SECTION
    las = las_text("2 1\n3 1", f"DEPT.{unit} :\nGR.API :")
    heights = segp1([f"ELEVATIONS IN {unit}", "UNITS: METRES"], "222")
    found = {
        "LAS": item_of(tmp_path, "well-logs", "a.las", las).values["PROF_INI"],
        "EDI": item_of(tmp_path, "mt", "a.edi", edi).values["COORZ"],
        "USF": first("sounding", "SPACING", "ves", "a.usf", usf),
        "VES": first("sounding", "SPACING", "ves", "a.csv", f"AB2 ({unit}),RHO\n2,9\n4,8\n8,7\n"),
        "navigation": first("shots", "elevation", lines, "b.csv", shots),
        "SEG-P1": first("shots", "elevation", lines, "a.txt", heights),
        "P1/90": first("shots", "depth", lines, "a.p190", p190({"H2001": unit}, "222")),
    }
    assert found == pytest.approx(dict.fromkeys(found, 2 * metres))


def test_readers_agree_on_a_null(tmp_path):
    null = "-9999"
    shots = f"SP,X,Y,Z\n1,{X},{Y},20\n2,{X},{Y + 25},{null}\n3,{X},{Y + 50},21\n"
    depths = ["20", null, "21"]
    no_dummy = USF.replace("DUMMY: -9999.000", "DUMMY: -1").replace("-9999.000\n5", "50\n5")
    cases = [
        ("log", "GR", "well-logs", "a.las", las_text(f"1 5 5\n2 {null} 5\n3 5 5")),
        ("shots", "elevation", "seismic-lines", "a.csv", shots),
        ("shots", "elevation", "seismic-lines", "a.txt", segp1(["UNITS: DECIMETRES"], depths)),
        ("shots", "depth", "seismic-lines", "a.p190", p190({"H2001": "FEET"}, depths)),
        ("sounding", "RESISTIVITY", "ves", "a.usf", no_dummy.replace("87.000", null)),
        (
            *("readings", "VOLTAGE", "tem", "b.usf"),
            TEM_USF.replace("5.287E-04", null).replace("//END", "//DUMMY: -1\n//END"),
        ),
        ("pulses", "E", "mrs", "a.inp", INP.replace(" 2     0.0    0.0", f" 2   300.0 {null}")),
    ]
    for table, column, *file in cases:
        item = item_of(tmp_path, *file)
        values = item.measurements.numbers(table, column)
        assert [*map(math.isnan, values[:3])] == [False, True, False], file
        assert any(null in each for each in item.warnings), file
    stations = saved(tmp_path, "b.csv", f"Lon,Lat,COORZ,A1\n-3,40,5,1\n-3,40,{null},1\n")
    assert inspect([stations.path], InputOptions()).columns["COORZ"]["min"] == 5
