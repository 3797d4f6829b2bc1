"""Sound files of every format, from the demo campaigns and the readers' own tests."""

import gzip
import json
import lzma
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from PIL import Image
from pyproj import CRS

from sigeof.demo.loading import all_campaigns
from tests.formats import (
    binary_files,
    edi_files,
    instrument_files,
    profile_files,
    seismic_files,
    sounding_files,
    transfer_function_files,
)
from tests.formats import test_damaged_files as tables
from tests.formats.containers.test_unpacking import tarred, zipped
from tests.formats.logs.las import test_reader as las
from tests.formats.logs.las.samples import las_text
from tests.formats.reading import gdal
from tests.formats.tables import test_excel
from tests.formats.tables.test_scintrex import CG5, CG6
from tests.formats.timeseries import samples
from tests.geodesy.ntv2 import write_ntv2
from tests.processing.interpretation.samples import section_of
from tests.processing.test_ground_mag import OBSERVATORY
from tests.samples import TABLES

DUMPS = Path(__file__).parents[2] / "processing" / "dumps"
RING = "-6.4 37.6,-6.1 37.6,-6.2 37.8,-6.4 37.6"
POLYGON = f"POLYGON(({RING}))"
KML = (
    "<kml><Polygon><outerBoundaryIs><LinearRing><coordinates>-6,37,0 -5,37,0 -5,38,0 -6,37,0"
    "</coordinates></LinearRing></outerBoundaryIs></Polygon></kml>"
)

# What the demo campaigns do not write.
DIALECTS = {
    "EDI": {
        "a.edi": edi_files.TWO_SOUNDINGS,
        "b.edi": edi_files.SPECTRA,
        "c.edi": edi_files.RESISTIVITY,
    },
    "RES2DINV": {"a.dat": profile_files.EVERY_SECTION, "b.dat": profile_files.GENERAL},
    "USF": {
        "a.usf": sounding_files.TEM_USF,
        "b.csv": "SEV;AB/2;MN/2;RHO\na;1;0,3;50\na;2;0,3;60\na;4;1;70\n",
    },
    "navigation": {"a.txt": seismic_files.SEGP1, "b.p190": seismic_files.P190},
    "LAS": {"a.las": las.RUNS, "b.las": las_text(las.WRAPPED, settings="WRAP. YES : Wrapped")},
    "SEG-Y": {"a.sgy": seismic_files.segy_bytes(np.ones((3, 4)), trace=seismic_files.northwards)},
    "Samovar": {"a.inp": sounding_files.INP, "a.nov": sounding_files.NOV},
    "model": {"a.dat": profile_files.MODEL, "a.bln": profile_files.OUTLINE},
    "IAGA-2002": {"a.min": OBSERVATORY, "b.min": (DUMPS / "iaga_xyzg.min").read_bytes()},
    "GEM": {"a.txt": (DUMPS / "gem_rover.txt").read_bytes()},
    "unread": {name: each[0] for name, each in instrument_files.UNREAD.items()},
}
# By name, the theme and the files. These go straight to their reader, which is quicker.
INSTRUMENTS = {
    "Syscal": (
        "ert",
        {"a.txt": instrument_files.syscal(), "b.txt": instrument_files.syscal(delimiter=" ")},
    ),
    "SuperSting": ("ert", {"a.stg": instrument_files.sting(more="IP:,100,1000," + "1E-3," * 7)}),
    "TEM-FAST": ("tem", {"a.tem": instrument_files.tem_fast() + instrument_files.tem_fast("P2")}),
    "EMTF XML": ("mt", {"a.xml": transfer_function_files.emtf_xml(orientation="sitelayout")}),
    "Z-file": ("mt", {"a.zmm": transfer_function_files.z_file((0, 90, 20, 75))}),
    "J-file": ("mt", {"a.j": transfer_function_files.j_file()}),
    "DLIS": ("well-logs", {"a.dlis": binary_files.dlis()}),
    "LIS": ("well-logs", {"a.lis": binary_files.lis()}),
}
GRIDS = {
    "Geosoft grid": {
        "a.grd": binary_files.geosoft(rotation=30),
        "b.grd": binary_files.geosoft("i2", -1, compressed=True),
    },
    "ER Mapper": {"a.ers": binary_files.ERS, "a": binary_files.ERS_DATA},
}


def written(folder, files):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def demo(slug, folder):
    campaign = next(each for each in all_campaigns() if each.theme == slug)
    campaign.write(folder, replace(campaign.site, count=2))


def text_tables(folder):
    written(folder, tables.TEXTS | {f"{slug}.csv": text for slug, text in TABLES.items()})


def binary_tables(folder):
    sources = folder.with_name(f"{folder.name} sources")
    written(sources, {"a.asc": tables.ESRI, "a.csv": 'WKT,N\n"POINT (1 2)",ñ\n"POINT (3 4)",5\n'})
    crs = ("-a_srs", "EPSG:25830")
    for name, driver in tables.RASTERS.items():
        gdal("gdal_translate", "-of", driver, *crs, sources / "a.asc", folder / name)
    for name in tables.LAYERS:
        gdal("ogr2ogr", folder / name, sources / "a.csv", *crs)
    geo = json.dumps({"primary_column": "g", "columns": {"g": {"encoding": "WKB"}}})
    cells = {"n": ["a"], "g": [shapely.Point(1, 2).wkb]}
    pq.write_table(pa.table(cells, metadata={"geo": geo}), folder / "n.parquet")
    for notes in folder.glob("*.aux.xml"):
        notes.unlink()


def workbooks(folder):
    rows = [["lon", "lat", "A1"], [-3.7, 40.4, 1.5], [-3.6, 40.5, "2,5"]]
    written(folder, {"a.xlsx": test_excel.xlsx(a=rows), "b.xls": test_excel.xls(a=rows)})


def scans(folder):
    image = Image.linear_gradient("L").resize((24, 16))
    for name in ("a.png", "b.jpg", "c.tif"):
        image.save(folder / name, dpi=(300, 300))
    image.convert("1").save(folder / "d.tif", compression="group4", save_all=True)


def systems(folder):
    texts = [CRS(23030).to_wkt("WKT1_ESRI"), CRS(20790).to_wkt("WKT1_GDAL"), CRS(4258).to_wkt()]
    texts += ["Projection UTM\nZone 30\nDatum WGS84\n", tables.ZONE_30]
    written(folder, {f"{number}.prj": text for number, text in enumerate(texts)})


def section(folder):
    body = [(0, -10), (50, -10), (50, -60)]
    written(folder, {"a.json": json.dumps(section_of(body))})


def searches(folder):
    texts = ["40°24'10.5\"N 3°42'W", "440000,5 4474000 EPSG:25830", "559", "Huelva 1"]
    written(folder, {f"{number}.txt": text for number, text in enumerate(texts)})


def archives(folder):
    members = {"a/ñ.csv": b"X,Y\n1,2\n", "b" * 120: gzip.compress(b"X\n1\n", mtime=0)}
    tar = tarred(members)[:4096]
    written(folder, {"a.zip": zipped(members), "b.tar": tar, "c.tar.xz": lzma.compress(tar)})
    for method in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        with zipfile.ZipFile(folder / f"{method}.zip", "w", method) as archive:
            archive.writestr("a.csv", "X,Y\n1,2\n")


def loggers(folder):
    counts = np.arange(128)
    ats = samples.ats("Hx", counts, table=[(1, 0.2, 80), (10, 0.07, 20)])
    mms = samples.mms03e({2: dict.fromkeys(("ex", "ey", "hx", "hy"), counts)})
    written(folder, {"a.ats": ats, "b.03e": mms})


def time_series(folder):
    def rows(time):
        return "".join(f"{time}{n:02},1.5,-2,{n},4\n" for n in range(20))

    seconds, dated = f"time (s),Ex,Ey,Hx,Hy\n{rows('')}", rows("2024-05-31T14:00:")
    written(folder, {"a.csv": seconds, "b.csv": f"time,Ex,Ey,Hx,Hy\n{dated}"})


def calibration(folder):
    written(folder, {"a.txt": samples.calibration_text()})


def gravimeters(folder):
    written(folder, {"a.txt": CG5, "b.dat": CG6})


def shift_grid(folder):
    write_ntv2(folder / "a.gsb")


def outlines(folder):
    geojson = shapely.to_geojson(shapely.from_wkt(POLYGON))
    parts = folder.with_name(f"{folder.name} sources")
    written(parts, {"a.json": geojson})
    gdal("ogr2ogr", parts / "a.shp", parts / "a.json", "-t_srs", "EPSG:25830")
    shapefile = zipped({each.name: each.read_bytes() for each in parts.glob("a.[sp]*")})
    files = {"a.wkt": POLYGON, "b.json": geojson, "c.kml": KML, "d.zip": shapefile}
    written(folder, files | {"e.kmz": zipped({"doc.kml": KML.encode()})})


def filters(folder):
    given = [
        f"polygon={POLYGON}",
        f"polygon={shapely.to_geojson(shapely.from_wkt(POLYGON))}",
        "bbox=-6.4,37.6,-6.1,37.8&near=-6.2,37.7,5000",
        "sheet=559,571B&sheet200=48&province=Huelva,41",
        "campaign=1&dataset=1&ids=1,2&ID__gte=1",
        "FECHA__lte=25-03-1998&FECHA=1998&DA__gte=2.5&LL1=Granito&M=1",
        "year=1996&year__gte=1990",
    ]
    written(folder, {f"{number}.txt": text for number, text in enumerate(given)})
