"""What ingest does for every theme with a format of its own, shown on plain VES tables."""

import pytest

from tests.archive import load, records, run_ingest
from tests.geodesy.ntv2 import write_ntv2
from tests.ingest.test_reference import add

pytestmark = pytest.mark.django_db

SOUNDING = "AB/2,Resistivity\n1,100\n10,50\n100,20\n"
PROFILE = "P1\n5\n1\n2\n0\n0\n0 5 100\n5 5 110\n0\n0\n0\n0\n"


@pytest.fixture
def folder(tmp_path):
    def fill(**texts):
        for name, text in texts.items():
            (tmp_path / ".".join(name.rsplit("_", 1))).write_text(text)
        return tmp_path

    return fill


def places(slug="ves"):
    return {each.values["NOMBRE"]: each.row.geom.coords for each in records(slug)}


def test_a_missing_position_is_asked_for(folder, refusal):
    assert "--at X,Y" in refusal("ves", folder(s1_csv=SOUNDING)).bad_rows[0].remedy


def test_a_table_places_files_by_name_however_it_spells_them(folder):
    table = "Sondeo;Longitud;Latitud\nSEV-01;-3,7;40,4\nsev 2;-3,6;40,5\nSEV-9;-3;40\n"
    report = run_ingest("ves", folder(sev1_csv=SOUNDING, SEV02_csv=SOUNDING, where_csv=table))
    assert places() == {"sev1": (-3.7, 40.4), "SEV02": (-3.6, 40.5)}
    assert "SEV-9" in report.warnings[-1]


def test_a_dummy_position_is_none_and_can_be_skipped(folder):
    files = folder(a_csv=SOUNDING, b_csv=SOUNDING, where_csv="name,lon,lat\na,-3.7,40.4\nb,0,0\n")
    report = run_ingest("ves", files, skip_bad_rows=True)
    assert list(places()) == ["a"]
    assert report.bad_rows[0].file.endswith("b.csv")


@pytest.mark.parametrize(
    "table",
    [
        "name,X1,Y1,X2,Y2\nP1,440000,4470000,440012,4469984\n",
        "name,X,Y,X2,Y2\nP1,440000,4470000,440012,4469984\n",
        "perfil,X_ini,Y_ini,X_fin,Y_fin\nP1,440000,4470000,440012,4469984\n",
        "name,X,Y\nP1,440000,4470000\nP1,440012,4469984\n",
    ],
)
def test_a_table_gives_both_ends_of_a_line(table, folder):
    load("ert", folder(P1_dat=PROFILE, where_csv=table), epsg=25830)
    row = records("ert")[0].row
    assert (row.x, row.y) == ([440000, 440012], [4470000, 4469984])


def test_a_line_needs_two_ends(folder, refusal):
    report = refusal("ert", folder(P1_dat=PROFILE), at=(-3.7, 40.4))
    assert "X,Y,X2,Y2" in report.bad_rows[0].remedy


def test_other_files_are_listed_and_one_of_the_wrong_kind_is_refused(folder, refusal):
    files = folder(a_csv=SOUNDING, notes_pdf="%PDF-1.4\n")
    (skipped,) = run_ingest("ves", files, at=(-3.7, 40.4)).skipped_files
    assert skipped.endswith("notes.pdf")
    report = refusal("ves", folder(b_usf="%PDF-1.4\n"), at=(-3.7, 40.4))
    assert "PDF" in report.bad_rows[0].message


def test_the_grid_moves_a_line(folder, tmp_path_factory):
    load("ert", folder(P1_dat=PROFILE), at=(-3.7, 40.4, -3.7, 40.4002), epsg=4230)
    add(write_ntv2(tmp_path_factory.mktemp("grid") / "a.gsb", east_arcsec=-3.6, north_arcsec=-7.2))
    assert places("ert")["P1"][1] == pytest.approx((-3.701, 40.3982), abs=1e-8)
