import csv
import json
import re

import numpy as np
import pytest

from geodesy import (
    Geodesy,
    GeodesyError,
    all_sheets,
    normalise_label,
    sheet200_bounds,
    sheet_bounds,
    sheet_labels,
)
from tests.shared_data import real_file


@pytest.mark.parametrize(
    ("lon", "lat", "label", "number"),
    [
        (-3.7, 40.4, "559", 559),
        (0.6, 40.4, "571B", 571),
        (-3.854167, 40.5, "559", 559),  # its north-west corner, rounded
        (-17.2, 28.1, "1095/1101", 1095),
        (-13.8, 28.76, "1084", 1084),  # also on 1086
        (-12, 40, None, 0),
        (140, -22, None, 0),
        (np.nan, np.nan, None, 0),
    ],
)
def test_a_position_has_its_sheet(lon, lat, label, number):
    labels, numbers, _numbers200 = sheet_labels(lon, lat)
    assert (labels.item(), numbers.item()) == (label, number)


def test_vinaros_is_on_sheet_48():
    assert sheet_labels(0.46, 40.47)[2].item() == 48
    assert sheet200_bounds(48) == pytest.approx((-0.520833, 40, 0.8125, 40.666667), abs=1e-6)


def test_every_sheet_of_the_official_index_is_found_at_its_centre():
    rows = list(
        csv.DictReader(real_file("sheets/mtn50_sheets.csv").read_text("utf-8").splitlines())
    )
    labels = [row["sheet"].lstrip("0") for row in rows]
    boxes = np.array([[row[k] for k in ("west", "south", "east", "north")] for row in rows], float)
    found, numbers, _numbers200 = sheet_labels(*(boxes[:, :2] + boxes[:, 2:]).T / 2)
    assert found.tolist() == labels
    assert numbers.tolist() == [int(re.match(r"\d+", label)[0]) for label in labels]
    assert sorted(all_sheets()) == sorted(labels)
    offsets = np.abs([sheet_bounds(label) for label in labels] - boxes).max(axis=1)
    assert np.count_nonzero(offsets > 2e-5) <= 7  # the polygons that are off the grid


def test_the_260_stations_fall_on_the_sheets_that_igme_gives_them():
    path = real_file("gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson")
    stations = [feature["properties"] for feature in json.loads(path.read_bytes())["features"]]
    x, y = ([station[f"VALU_COOR{axis}"] for station in stations] for axis in "XY")
    placed = Geodesy().to_wgs84(x, y, "EPSG:25830")
    numbers = sheet_labels(placed.lon, placed.lat)[1]
    assert numbers.tolist() == [int(station["CODE_H50"]) for station in stations]
    assert len(numbers) == 260


def test_labels_are_accepted_as_people_write_them():
    assert list(map(normalise_label, ["0559", "571 bis", "1101"])) == ["559", "571B", "1095/1101"]


def test_the_series_may_be_named_before_the_number():
    typed = (
        "H-938;h938;H. 0938;MTN 938;mtn938;MTN50 938;MTN-50-938;MTN50_0938;Hoja nº 938;MAGNA 938"
    )
    assert set(map(normalise_label, typed.split(";"))) == {"938"}
    fifties = ("MTN 50", "MTN509", "MTN50 50", "hoja MTN 571 bis", "H-1095/1101")
    assert list(map(normalise_label, fifties)) == ["50", "509", "50", "571B", "1095/1101"]
    for text in ("MTN25 938", "MTN200 45", "H-", "X-938", "938-II"):
        with pytest.raises(GeodesyError):
            normalise_label(text)


def test_sheets_that_do_not_exist_are_refused():
    with pytest.raises(GeodesyError, match="'4'"):
        sheet_bounds("4")
    with pytest.raises(GeodesyError, match="99"):
        sheet200_bounds(99)
