import re

import pyarrow as pa
import pytest

from downloads.writers import dbase
from tests import samples
from tests.archive import load
from tests.downloads.opening import features, gdal, readme_of, saved, unzipped
from themes.models import Campaign, Dataset
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

SOUNDING = "AB/2,MN/2,Rho\n2,0.5,100\n10,0.5,80\n50,2,12.5\n"


def test_columns_nulls_and_digits_are_as_documented(tmp_path):
    load("gravity", samples.GRAVITY, epsg=25830)
    path = saved(tmp_path, "gravity", "shp.zip")
    about = gdal("ogrinfo", "-so", path, "gravity")
    assert all(each in about for each in ('ID["EPSG",4326]', "IE: Integer", "CORTP20: Real"))
    rows = [each["properties"] for each in features(path)]
    assert list(rows[0])[:6] == ["ID", "IDTR", "TRABAJO", "COORX", "COORY", "GRABS"]
    assert [each["A1"] for each in rows] == [-98.765, -999999, 1.2345678912e-08]
    assert [each["IE"] for each in rows] == [2, 1, -999999]
    assert [each["TRABAJO"] for each in rows] == ["=SUM(A1)", "-Ávila", "Cádiz"]


def test_the_readme_gives_units_crs_operation_warnings_and_credit(tmp_path):
    load("gravity", samples.GRAVITY, epsg=23030, name="Madrid", year=1987, licence="CC BY 4.0")
    Campaign.objects.update(client="Survey Office")
    text = readme_of(saved(tmp_path, "gravity", "shp.zip"))
    expected = ["[mGal]", "EPSG:25830", "EPSG:23030", "WGS 84: EPSG:1632", "Helmert", "-999999"]
    assert [each for each in expected if each not in text] == []
    assert "Survey Office (1987). Madrid. IDTR 1. Version 1. SIGEOF. Licence: CC BY 4.0." in text
    assert set(re.findall(r"[\d.]+ m\b", text)) == {"7 m"}


def test_long_text_is_cut_between_characters_and_the_readme_says_so(tmp_path):
    load("petrophysics", f"COORX,COORY,DA,LL2\n440000,4474000,2.6,a{'ñ' * 200}\n", epsg=25830)
    path = saved(tmp_path, "petrophysics", "shp.zip")
    assert features(path)[0]["properties"]["LL2"] == "a" + "ñ" * 126
    assert "LL2 was cut to 254 bytes in 1 of" in readme_of(path)


def test_each_crs_has_a_shapefile_and_ed50_coordinates_go_out_untouched(tmp_path):
    load("ves", SOUNDING, at=(-3.7, 40.4), epsg=4326)
    load("ves", SOUNDING, at=(-760123.25, 3190456.5), epsg=23030, campaign=2)
    path = saved(tmp_path, "ves", "shp.zip")
    assert 'ID["EPSG",23030]' in gdal("ogrinfo", "-so", path, "ves-23030")
    (iberian,), (canarian,) = features(path, "ves"), features(path, "ves-23030")
    assert iberian["geometry"]["coordinates"] == [-3.7, 40.4]
    assert canarian["geometry"]["coordinates"] == [-760123.25, 3190456.5]
    assert (iberian["properties"]["EPSG"], canarian["properties"]["EPSG"]) == (25830, 23030)
    assert " ".join(readme_of(path).split()).count("Choose the transformation EPSG:1632") == 1


def test_other_coordinates_reach_ed50_by_the_archives_own_shift(tmp_path):
    load("ves", SOUNDING, at=(-760123.25, 3190456.5), epsg=23030)
    Dataset.objects.update(epsg=25830)
    all_themes()["ves"].model.objects.update(x=0, y=0)
    (found,) = features(saved(tmp_path, "ves", "shp.zip"))
    assert found["geometry"]["coordinates"] == pytest.approx([-760123.25, 3190456.5], abs=0.02)


def test_a_shapefile_that_would_be_too_big_is_split(tmp_path, monkeypatch):
    monkeypatch.setattr("downloads.writers.shapefile.MAX_FILE_BYTES", 100_000)
    monkeypatch.setattr("downloads.writers.shapefile.BATCH_ROWS", 100)
    load("flight-points", samples.lattice(500))
    path = saved(tmp_path, "flight-points", "shp.zip")
    assert max(map(len, unzipped(path).values())) <= 100_000
    parts = [features(path, f"flight-points-part{number}") for number in (1, 2)]
    assert [each["properties"]["MAG"] for part in parts for each in part] == list(range(500))


def test_names_are_cut_only_where_they_must_be():
    names = ["AÑO_SEG-Y", "NOMBRE_H50K", "NOMBRE_H50", "NOMBRE_H500"]
    columns = dbase.columns_of(pa.schema([(name, pa.string()) for name in names]))
    assert [each.name for each in columns] == [
        "AÑO_SEG-Y",
        "NOMBRE_H01",
        "NOMBRE_H50",
        "NOMBRE_H02",
    ]


def test_the_longest_numbers_fit_their_column():
    numbers = [-1.2345678901234567e-6, -1.7976931348623157e308, -0.00012345678901234567, 1e22]
    batch = pa.record_batch({"V": numbers})
    text = dbase.records(dbase.columns_of(batch.schema), batch)
    assert [float(text[start : start + 25]) for start in range(0, len(text), 25)] == numbers
