"""Deliveries whose files differ in their headings, their folders or their CRS."""

import zipfile

import pytest

from tests.archive import load, records, run_ingest
from tests.themes.methods.wells.files import las

pytestmark = pytest.mark.django_db

# On a zone's central meridian, which is 9° W for zone 29, 3° W for 30 and 3° E for 31.
IN_ZONE_29 = 'X.M 500000 :\nY.M 4750000 :\nGDAT. ETRS89 :\nHZCS. "UTM 29N":'
WELLS = {
    "S-1.las": las("S-1", position=IN_ZONE_29),
    "S-2.las": las("S-2", position=""),
    "pozos.csv": "nombre;X;Y\nS-2;500000;4400000\n",
}


@pytest.fixture
def packed(tmp_path):
    def pack(files):
        with zipfile.ZipFile(tmp_path / "entrega.zip", "w") as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        return tmp_path / "entrega.zip"

    return pack


def longitudes(slug="well-logs"):
    return {each.values["NOMBRE"]: round(each.row.geom.x, 6) for each in records(slug)}


def test_the_crs_for_a_table_of_positions_moves_no_file_that_declares_its_own(packed):
    report = run_ingest("well-logs", packed(WELLS), epsg=25830)
    assert longitudes() == {"S-1": -9, "S-2": -3}
    assert any("S-1.las" in each and "not read in EPSG:25830" in each for each in report.warnings)


def test_nor_does_the_crs_for_a_typed_position(packed):
    files = {name: WELLS[name] for name in ("S-1.las", "S-2.las")}
    load("well-logs", packed(files), epsg=25830, at=(500_000, 4_400_000))
    assert longitudes() == {"S-1": -9, "S-2": -3}


def test_a_file_that_names_only_another_zone_is_not_moved_either(packed, refusal):
    partly = las("S-1", position='X.M 500000 :\nY.M 4750000 :\nHZCS. "UTM 29N":')
    (fault,) = refusal("well-logs", packed(WELLS | {"S-1.las": partly}), epsg=25830).bad_rows
    assert fault.file.endswith("S-1.las")


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("nombre;X;Y;EPSG\nS-2;500000;4400000;25830\n", {}),
        (WELLS["pozos.csv"], {"file_epsg": {"pozos.csv": 25830}}),
        (WELLS["pozos.csv"], {"file_epsg": {"S-1.las": 25830}}),
    ],
)
def test_a_file_can_still_be_overridden(packed, table, options):
    load("well-logs", packed(WELLS | {"pozos.csv": table}), epsg=25830, **options)
    assert longitudes() == {"S-1": -3, "S-2": -3}


def test_epsg_overrides_where_nothing_else_needs_it(packed):
    load("well-logs", packed({"S-1.las": WELLS["S-1.las"]}), epsg=25830)
    assert longitudes() == {"S-1": -3}


@pytest.mark.parametrize(
    "table",
    [
        "archivo;lon;lat\nnorte/S-1.las;-3;42\nsur/S-1.las;-4;38\n",
        "nombre;lon;lat\n.\\Norte\\S-1.LAS;-3;42\nC:\\datos\\entrega\\sur\\S-1.las;-4;38\n",
        "nombre;lon;lat\nnorte/S-1;-3;42\nsur/S-1;-4;38\n",
        "nombre;archivo;lon;lat\nS-1;norte/S-1.las;-3;42\nS-1;sur/S-1.las;-4;38\n",
    ],
)
def test_a_table_of_positions_names_files_with_their_folders(packed, table):
    logs = {f"{each}/S-1.las": las(each, position="") for each in ("norte", "sur")}
    load("well-logs", packed(logs | {"pozos.csv": table}))
    assert longitudes() == {"norte": -3, "sur": -4}


def test_a_file_sent_without_its_folder_is_found_unless_that_is_ambiguous(tmp_path, refusal):
    log, table = tmp_path / "S-1.las", tmp_path / "pozos.csv"
    log.write_text(las("S-1", position=""))
    table.write_text("archivo;lon;lat\nnorte/S-1.las;-3;42\nsur/S-1.las;-4;38\n")
    assert "no position" in refusal("well-logs", [log, table]).bad_rows[0].message
    table.write_text("archivo;lon;lat\nnorte/S-1.las;-3;42\n")
    load("well-logs", [log, table])
    assert longitudes() == {"S-1": -3}


def test_a_namesake_in_another_folder_gets_no_position(packed, refusal):
    table = "nombre;archivo;lon;lat\nS-1;norte/S-1.las;-3;42\n"
    files = packed({"sur/S-1.las": las("S-1", position=""), "pozos.csv": table})
    assert "no position" in refusal("well-logs", files).bad_rows[0].message


def test_each_table_takes_its_own_columns_units_and_crs(packed):
    other = "Coord1;Coord2;Valor AB\n500000;4650000;-125\n"
    files = packed({"a.csv": "lon,lat,A1\n-3.5,40,1\n", "b.csv": other})
    (unread,) = run_ingest("gravity", files, dry_run=True).unread
    assert unread.headings == ["Coord1", "Coord2", "Valor AB"]

    columns = {"b.csv:X": "Coord1", "b.csv:y": "Coord2", "b.csv:A1": "Valor AB"}
    load("gravity", files, columns=columns, units={"b.csv:A1": "um/s2"}, file_epsg={"b.csv": 25831})
    found = [(round(each.row.geom.x, 6), each.values["A1"]) for each in records("gravity")]
    assert found == [(-3.5, 1), (3, -12.5)]


def test_an_option_for_a_file_that_is_not_there_is_refused(packed, refusal):
    files = packed({"ab.csv": "lon,lat,A1\n-3.5,40,1\n"})
    assert refusal("gravity", files, units={"b.csv:A1": "um/s2"}).errors[0].file == "b.csv"


def test_unknown_headings_can_be_named_in_soundings_and_in_their_positions(packed, refusal):
    table = "Ref;C1;C2\ns1;-3,5;40\n"
    files = packed({"s1.csv": "L;Valor\n1;100\n10;50\n100;20\n", "sitios.csv": table})
    assert [each.headings[0] for each in refusal("ves", files).unread] == ["L", "Ref"]
    columns = {"SPACING": "L", "RESISTIVITY": "Valor"}
    columns |= {"sitios.csv:NOMBRE": "Ref", "sitios.csv:X": "C1", "sitios.csv:Y": "C2"}
    report = run_ingest("ves", files, columns=columns, file_epsg={"sitios.csv": 4326})
    assert longitudes("ves") == {"s1": -3.5}
    assert (report.unread, report.files[-1].headings) == ([], ["L", "Valor"])
