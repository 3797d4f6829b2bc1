import pytest

from ingest.report import RefusedError
from tests.archive import load, records, run_ingest
from tests.formats.logs.las.samples import saved
from tests.themes.methods.wells.files import PDF, folder_of, las, native_files, scan
from themes.methods.hydrocarbon_wells.categories import category_hinted
from themes.methods.hydrocarbon_wells.tables import rows_in
from themes.registry import all_themes

SLUG = "hydrocarbon-wells"
# The two wells of section 6.14 of SIGEOF's format document.
WELLS = """Well Name;Original Operator;Licence;Longitude;Latitude
Alicante MU-1;Esso Exploration Spain Inc.;Muchamiel;0° 19' 29,5" E;38° 26' 55,42" N
Alicante A-1;Esso Exploration Spain Inc.;Alicante A;0° 1' 41,85" W;38° 27' 35,97" N
"""
INDEX = """SONDEO\tCOMPAÑÍA\tINFORMACIÓN\tNOMBRE DEL ARCHIVO\tDESCRIPCIÓN
ALICANTE MU-1\tExxonMobil\tPetrophysics\t24533380.tif\tDIL - DDBHC - GR 1/200
ALICANTE MU-1\tExxonMobil\tGeochem\tlost.pdf\tLost
"""
DELIVERY = {
    "wells.csv": WELLS,
    "list.txt": INDEX,
    "24533380.TIF": scan(),
    "ES_1_FINAL_REPORT_ALICANTE_A-1_03001049.PDF": PDF,
    "Alicante A-1/Geoquímica/x.pdf": PDF,
    "Alicante A-1/x.pdf": PDF + b"\n",
    "ALICANTE_A-1_ IL R0 0 . . . .las": las("ALICANTE A-1", position=""),
}


def documents(record):
    rows = rows_in(record.measurements, "documents")
    return sorted((row["category"], row["format"], row["description"]) for row in rows)


@pytest.fixture
def delivered(db, tmp_path):
    return run_ingest(SLUG, folder_of(tmp_path / "in", DELIVERY), epsg=4258)


def test_the_table_gives_operator_licence_and_position(delivered):
    east, west = (each.values for each in records(SLUG))
    assert (east["LICENCIA"], east["COMPANIA"]) == ("Muchamiel", "ExxonMobil")
    assert (west["OPERADOR"], west["EPSG"]) == ("Esso Exploration Spain Inc.", 4258)
    assert (east["COORX"], east["COORY"]) == pytest.approx((0.3248611, 38.4487278), abs=1e-7)
    assert (west["COORX"], west["COORY"]) == pytest.approx((-0.0282917, 38.4599917), abs=1e-7)


def test_documents_are_filed_by_index_folder_format_and_name(delivered):
    east, west = records(SLUG)
    assert documents(east) == [("Petrophysics", "TIFF", "DIL - DDBHC - GR 1/200")]
    categories = [category for category, *_ in documents(west)]
    assert categories == ["Final Reports", "Geochem", "Other", "Petrophysical LAS"]
    assert any("lost.pdf" in each for each in delivered.warnings)
    assert delivered.skipped_files == {}


def test_the_summary_gives_each_curve_its_own_interval(db, tmp_path):
    data = "100 -999.25 3\n200 7 -1\n300 5 -999.25"
    content = las("A-1", data=data, curves="DEPT.FT :\nGR.GAPI :\nSP.MV :")
    load(SLUG, saved(tmp_path, content).path)
    (record,) = records(SLUG)
    summary = [
        [row[name] for name in ("curve", "top", "bottom", "minimum", "maximum")]
        for row in rows_in(record.measurements, "curves")
    ]
    assert summary == [["GR", 60.96, 91.44, 5, 7], ["SP", 30.48, 60.96, -1, 3]]
    kinds = [each.kind for each in all_themes()[SLUG].native.plots(record)]
    assert kinds == ["documents", "curve-summary", "tracks"]


def test_the_download_is_by_category_and_ingests_again(delivered, tmp_path):
    before = records(SLUG)
    files = {n: c for each in before for n, c in native_files(SLUG, each, tmp_path).items()}
    assert files["Alicante MU-1/Petrophysics/24533380.TIF"] == DELIVERY["24533380.TIF"]
    assert files["Alicante A-1/Other/x (2).pdf"] == PDF + b"\n"
    load(SLUG, folder_of(tmp_path / "out", files), campaign=2)
    after = records(SLUG, campaign=2)[::-1]
    assert list(map(documents, after)) == list(map(documents, before))
    for name in ("NOMBRE", "COORX", "COORY", "OPERADOR", "LICENCIA", "COMPANIA"):
        assert [each.values[name] for each in after] == [each.values[name] for each in before]


def test_a_table_alone_gives_wells_without_documents(db, tmp_path):
    load(SLUG, WELLS, epsg=4258)
    assert [each.values["DOCUMENTOS"] for each in records(SLUG)] == [0, 0]
    assert list(native_files(SLUG, records(SLUG)[0], tmp_path)) == ["Alicante MU-1/sondeo.csv"]


def test_a_document_of_no_known_well_is_refused(db, tmp_path):
    files = {"wells.csv": WELLS, "ALICANTE_A-10_REPORT.pdf": PDF}
    with pytest.raises(RefusedError, match="which well"):
        load(SLUG, folder_of(tmp_path, files), epsg=4258)


def test_a_damaged_scan_is_refused(db, tmp_path):
    files = {"wells.csv": WELLS, "Alicante A-1.tif": scan()[:-500]}
    with pytest.raises(RefusedError, match=r"Alicante A-1\.tif"):
        load(SLUG, folder_of(tmp_path, files), epsg=4258)


@pytest.mark.parametrize(
    ("name", "category"),
    [
        ("PALEONTOLOGY_REPORT_MEDITERRANEAN_SEA", "Biostratigraphy"),
        ("CRETACEOUS_DISTRIBUTION_CHART", "Biostratigraphy"),
        ("DIP_CAL_ALICANTE_A-1", "Dipmeter"),
        ("DAILY_DRILLING_REPORT_SPAIN", "Final Reports"),
        ("PYROLYSIS_REPORT", "Geochem"),
        ("DEN_NEU_CAL_GR_ALICANTE_A-1", "Petrophysics"),
        ("TWO_WAY_TRAVEL_TIME_LOG", "TWT Log"),
        ("VELOCITY_REPORT_MEDITERRANEAN_SEA", "Velocity Survey"),
        ("GRANADA_1", None),
    ],
)
def test_names_fall_in_the_categories_that_sigeof_gives_them(name, category):
    assert category_hinted(name) == category


def test_the_downloaded_tables_hold_no_formula(db, tmp_path):
    index = INDEX.replace("DIL - ", "=DIL - ")
    delivery = DELIVERY | {"wells.csv": WELLS.replace("Muchamiel", "@A1"), "list.txt": index}
    run_ingest(SLUG, folder_of(tmp_path / "in", delivery), epsg=4258)
    before = records(SLUG)[0]
    files = native_files(SLUG, before, tmp_path)
    tables = b"".join(content for name, content in files.items() if name.endswith(".csv"))
    assert b",'@A1" in tables
    assert b",'=DIL" in tables

    run_ingest(SLUG, folder_of(tmp_path / "again", files), campaign=2)
    after = records(SLUG)[-1]
    assert (after.values["LICENCIA"], documents(after)) == ("@A1", documents(before))
