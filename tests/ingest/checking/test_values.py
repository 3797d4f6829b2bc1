import pytest
from django.db import IntegrityError

from formats.source import ReadOptions
from tests.archive import load, records, run_ingest

pytestmark = pytest.mark.django_db


def table(headings, *rows):
    return "\n".join([f"lon;lat;{headings}", *(f"-4;40;{each}" for each in rows), ""])


def column(slug, name):
    return [each.values[name] for each in records(slug)]


@pytest.mark.parametrize("heading", ["GRABS", "Gravedad observada", "g (mGal)", "gravity_mgal"])
def test_absolute_gravity_loses_979000(heading):
    load("gravity", table(heading, "979656.12"))
    assert column("gravity", "GRABS") == [656.12]


def test_ingest_computes_no_anomaly():
    load("gravity", table("G;COORZ", "979656.12;32.2"))
    assert column("gravity", "A1") == [None]


def test_terrain_corrections_are_scaled_only_where_missing():
    load("gravity", table("A1;CORTT20;CORTT267", "1;2;", "1;2;2.5"))
    assert column("gravity", "CORTT267") == [2.67, 2.5]


def test_particularities_are_a_set():
    load("gravity", table("A1;CP", '1;"3; 1"', "1;1, 3", "1;2", "1;"))
    assert column("gravity", "CP") == ["1; 3", "1; 3", "2", None]


def test_units_in_headings_are_converted():
    load("petrophysics", table("Densidad aparente (kg/m3);vp_km_s", "2343;4.86647"))
    assert column("petrophysics", "DA") + column("petrophysics", "V") == [2.343, 4866.47]


def test_a_unit_that_cannot_be_converted_leaves_the_column_unused():
    report = run_ingest("flight-points", table("K (%);Th (ppm);other", "2;9;1"))
    assert report.files[0].unused == {"Th (ppm)": "ppm cannot be converted to cps", "other": ""}
    assert column("flight-points", "THO") == [None]


def test_a_range_fault_names_the_unit_that_would_fit(refusal):
    (problem,) = refusal("gravity", table("gravity", "9794304")).bad_rows
    assert "--unit G=um/s2" in problem.remedy


def test_a_column_without_unit_beside_a_foreign_one_is_ambiguous(refusal):
    text = table("gravity (um/s2);bouguer", "9794304;-124.2")
    assert "--unit A1=um/s2" in refusal("gravity", text).errors[0].remedy
    load("gravity", text, units={"a1": "µm/s²"})
    assert column("gravity", "A1") == [-12.42]


def test_porosity_up_to_one_is_ambiguous(refusal):
    text = table("porosity", "0.123")
    assert "--unit PO=fraction" in refusal("petrophysics", text).errors[0].remedy
    load("petrophysics", text, units={"PO": "fraction"})
    assert column("petrophysics", "PO") == [12.3]


def test_stand_ins_for_no_value_are_never_stored():
    report = run_ingest("flight-points", table("MAG", "-999999", "-9999.99", "-1e32", "44000"))
    assert column("flight-points", "MAG") == [None, None, None, 44000]
    assert sum("missing value" in each for each in report.warnings) == 2


def test_an_anomaly_of_minus_999_is_a_value():
    load("flight-points", table("MAG", "-950", "-999", "-1020"))
    assert column("flight-points", "MAG") == [-950, -999, -1020]


def test_a_height_of_minus_999_is_none():
    load("gravity", table("A1;COORZ", "1;-999", "1;700"))
    assert column("gravity", "COORZ") == [None, 700]


def test_map_chooses_and_drops_columns():
    load("flight-points", table("TMI;RMF;alt", "54000;210;300"), columns={"mag": "rmf", "GPS": ""})
    assert column("flight-points", "MAG") + column("flight-points", "GPS") == [210, None]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"A1": "absent"}}, "Its columns are lon, lat, A1"),
        ({"columns": {"A9": "A1"}}, "no such field"),
        ({"units": {"A1": "furlong"}}, "not known"),
        ({"epsg": 99}, "--epsg"),
        ({"replaces": 12345}, "no such dataset"),
        ({"campaign": None}, "--campaign"),
    ],
)
def test_bad_options_are_refused(options, words, refusal):
    assert words in str(refusal("gravity", table("A1", "1"), **options).errors[0])


def test_ambiguous_dates_are_read_day_first_with_a_warning():
    text = table("MAG;date", "1;02/03/2001")
    report = run_ingest("flight-points", text)
    run_ingest("flight-points", text, campaign=2, read=ReadOptions(date_order="mdy"))
    assert column("flight-points", "FECHA") == ["2001-03-02", "2001-02-03"]
    assert "--date-order" in report.warnings[-1]


def test_a_sample_name_is_kept_where_it_is_no_number():
    load("petrophysics", table("muestra;DA", "AB-1;2.5"))
    assert column("petrophysics", "M") + column("petrophysics", "SOURCE_ID") == [None, "AB-1"]


def test_the_database_holds_the_ranges_too():
    dataset = load("gravity", table("A1", "1"))
    with pytest.raises(IntegrityError):
        dataset.theme.model.objects.update(ie=5)


def test_text_has_one_spelling():
    load("petrophysics", table("DA;LL1", "2;Pizarra\xa0an\u0303il"))
    assert column("petrophysics", "LL1") == ["Pizarra añil"]


def test_a_count_of_days_that_may_be_a_day_of_the_year_is_shown():
    report = run_ingest("flight-points", table("MAG;FECHA", "44000;15123"), dry_run=True)
    assert "15123 was read as 1941-05-27" in " ".join(report.warnings)
