import hashlib
import io
import json
import zipfile

import numpy as np
import pytest
from django.core.management import call_command
from PIL import Image
from pyproj import Transformer

from formats.errors import FormatError
from formats.grids import read_grid
from formats.source import Source
from geophysics.digitising.lines import simplified
from ingest.options import IngestOptions
from ingest.service import ingest
from tests.people import curator, signed_in
from tests.processing.running import read_csv, run_tool
from tests.scanned_maps import ScannedMap
from themes.methods.gravity import THEME
from themes.models import Dataset

DRAWN = ScannedMap(3, 500)
pytestmark = pytest.mark.usefixtures("blank_plots")


def pairs(places):
    return np.c_[places.real, places.imag].tolist()


def control(corners=DRAWN.corners_m):
    pixels = pairs(DRAWN.pixel_of(*np.transpose(DRAWN.corners_m)))
    return [{"pixel": at, "x": x, "y": y} for at, (x, y) in zip(pixels, corners, strict=True)]


@pytest.fixture
def digitise(tmp_path):
    """Runs the tool on the map's true contours, with these keys of the work changed."""
    scan = tmp_path / "sheet.tif"
    Image.new("L", (500, 500), 200).save(scan)
    digest = hashlib.sha256(scan.read_bytes()).hexdigest()
    work = {
        "format": "sigeof-digitising",
        "version": 1,
        "scan": {"sha256": digest, "width_px": 500, "height_px": 500},
        "crs": "EPSG:2062",
        "density_g_cm3": 2.4,
        "spacing_m": 300,
        "control": control(),
        "contours": [{"value_mgal": v, "pixels": pairs(simplified(e))} for v, e in DRAWN.contours],
    }

    def run(parameters=None, **changes):
        (saved := tmp_path / "saved.json").write_text(json.dumps(work | changes))
        return run_tool("digitise", scan, tmp_path / "out", parameters, inputs={"work": saved})

    run.work = work
    return run


def columns(path, *names):
    rows = read_csv(path)
    return [np.array([float(row[name] or "nan") for row in rows]) for name in names]


def test_the_points_are_the_field_and_grid_and_merge_read_them_as_they_are(digitise, tmp_path):
    summary = digitise()["summary"]
    points = tmp_path / "out/points.csv"
    x, y, values, epsg, a1 = columns(points, "X", "Y", "bouguer_mgal", "EPSG", "A1")
    assert DRAWN.rms_mgal(x, y, values) < 0.02
    assert np.median(np.hypot(np.diff(x), np.diff(y))) == pytest.approx(300, rel=0.03)
    assert set(epsg) == {2062}
    assert np.isnan(a1).all()
    assert summary["rms_mgal"] < 0.05
    assert summary["interval_mgal"] == 1

    made = run_tool("grid", points, tmp_path / "grid", {"cross-validation": False, "spacing": 200})
    assert "digitised from a scanned map" in made["warnings"][0]
    nodes, lattice, _crs = read_grid(Source(tmp_path / "grid/grid.tif", "grid.tif"))
    dx, _b, left, _d, dy, top = lattice.transform
    row, column = np.nonzero(~np.isnan(nodes))
    east, north = left + dx * (column + 0.5), top + dy * (row + 0.5)
    assert DRAWN.rms_mgal(east, north, nodes[row, column]) < 0.1

    run_tool("merge", points, tmp_path / "merged", {"density": 2.4})
    merged, marked = columns(tmp_path / "merged/merged.csv", "bouguer_mgal", "AB_DIGIT")
    assert merged.tolist() == marked.tolist() == values.tolist()
    with pytest.raises(FormatError, match="Without heights"):
        run_tool("merge", points, tmp_path / "other")


def test_degrees_from_madrid_are_fitted_on_the_lambert_plane(digitise, tmp_path):
    to_degrees = Transformer.from_crs(2062, 4903, always_xy=True).transform
    corners = [to_degrees(*each) for each in DRAWN.corners_m]
    assert 3 < corners[0][0] < 4  # east of Madrid, and west of Greenwich
    summary = digitise(crs="EPSG:4903", control=control(corners))["summary"]
    assert (summary["crs"], summary["control_rms_m"]) == ("EPSG:2062", pytest.approx(0, abs=0.01))
    assert DRAWN.rms_mgal(*columns(tmp_path / "out/points.csv", "X", "Y", "AB_DIGIT")) < 0.02


def test_ed50_degrees_stay_on_ed50(digitise, tmp_path):
    to_degrees = Transformer.from_crs(23030, 4230, always_xy=True).transform
    corners = np.add(DRAWN.corners_m, [-200_000, 3_830_000])
    points = control([to_degrees(*each) for each in corners])
    stations = [{"pixel": each["pixel"], "value_mgal": 1} for each in points]
    digitise(crs="4230", control=points, fit="projective", contours=[], stations=stations)
    x, y, epsg = columns(tmp_path / "out/points.csv", "X", "Y", "EPSG")
    assert (np.c_[x, y], set(epsg)) == (pytest.approx(corners, abs=0.01), {23030})


def test_stations_alone_and_a_fit_without_redundancy(digitise, tmp_path):
    stations = [{"pixel": each["pixel"], "value_mgal": -n} for n, each in enumerate(control())]
    changes = {"contours": [], "stations": stations, "is_relative": True}
    record = digitise({"density": 2.67}, control=control()[:3], **changes)
    assert record["summary"]["control_rms_m"] is None
    assert "residuals say nothing" in record["warnings"][0]
    x, y, a1, codes = columns(tmp_path / "out/points.csv", "X", "Y", "A1", "CP")
    assert np.c_[x, y] == pytest.approx(np.array(DRAWN.corners_m))
    assert (a1.tolist(), set(codes)) == ([0, -1, -2, -3], {2})


def test_faults_are_pointed_out(digitise):
    contours = [dict(each) for each in digitise.work["contours"]]
    wrong = int(np.argmax([len(each["pixels"]) for each in contours]))
    contours[wrong]["value_mgal"] *= -1
    swapped = control([(y, x) for x, y in DRAWN.corners_m])
    swapped[2]["x"] += 900
    stroke = {"pixels": [[100, 250], [300, 300]]}
    said = " ".join(digitise(contours=[*contours, stroke], control=swapped)["warnings"])
    for expected in ("pixels off the fit", "mirrors", "cross.", "has no value"):
        assert expected in said
    assert f"Contour {wrong + 1}, of {contours[wrong]['value_mgal']:g} mGal, is out of" in said


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "version 1"),
        ({"scan": {"sha256": "0", "width_px": 500, "height_px": 500}}, "another scan"),
        ({"density_g_cm3": None}, "reduction density"),
        ({"density": 2.4}, "unknown or out of range"),
        ({"stations": [{"pixel": [1, float("nan")]}]}, r"stations\[0\].pixel"),
        ({"contours": [{"pixels": [[1, 2]]}]}, r"contours\[0\].pixels"),
        ({"contours": []}, "No contour or station"),
        ({"crs": ""}, "no CRS"),
        ({"crs": "EPSG:4326"}, "Control point 1 is no place"),
        ({"spacing_m": 0.1}, "more than"),
    ],
)
def test_work_that_gives_no_sure_points_is_refused(digitise, changes, message):
    with pytest.raises(FormatError, match=message):
        digitise(**changes)


@pytest.mark.django_db
def test_the_dataset_is_marked_everywhere_and_stays_so(digitise, tmp_path, client):
    digitise({"spacing": 2000})
    out, again = tmp_path / "out", tmp_path / "again"
    call_command("process", "digitise", out / "scan.tif", "--work", out / "work.json", "-o", again)
    assert (again / "points.csv").read_bytes() == (out / "points.csv").read_bytes()

    report = ingest(THEME, [out], IngestOptions(campaign=7, publish=True))
    dataset = Dataset.objects.get(pk=report.dataset)
    assert {"scan.tif", "work.json"} <= {each.name.split("/")[-1] for each in dataset.files.all()}
    preview = signed_in(curator()).get(f"/admin/preview/{dataset.pk}/").json()
    assert [each["label"].split(":")[0] for each in preview["values"]] == ["AB_DIGIT"]
    api = "/api/v1/themes/gravity/"
    record = client.get(f"{api}records/{dataset.first_id}/").json()
    assert [record[each] for each in ("GRABS", "COORZ", "A1")] == [None] * 3
    assert (record["AB_DIGIT"], record["DENS_DIGIT"]) == (DRAWN.contours[0][0], 2.4)
    assert client.get("/api/v1/campaigns/7/").json()["datasets"][0]["digitised"] is True
    mark = b"digitised from a scanned map, not measured"
    pages = ("/campaigns/7/", f"/themes/gravity/{dataset.first_id}/", "/map/gravity/table/")
    for url in (*pages, f"{api}records/", "/ogc/collections/gravity/items"):
        assert mark in client.get(url).getvalue(), url
    assert ">digitised<" in client.get("/campaigns/").text
    shapes = zipfile.ZipFile(io.BytesIO(client.get(f"{api}download.shp.zip").getvalue()))
    assert mark in b" ".join(shapes.read("README.txt").split())

    (download := tmp_path / "download.csv").write_bytes(client.get(f"{api}download.csv").getvalue())
    headings = [each.strip("\ufeff") for each in read_csv(download)[0]]
    assert headings == [*(each.name for each in THEME.table), "AB_DIGIT", "DENS_DIGIT"]
    run_tool("merge", download, tmp_path / "merged", {"density": 2.4})
    assert columns(tmp_path / "merged/merged.csv", "bouguer_mgal")[0][0] == record["AB_DIGIT"]
    copy = ingest(THEME, [download], IngestOptions(campaign=8))
    assert Dataset.objects.get(pk=copy.dataset).is_digitised

    mistaken = IngestOptions(campaign=9, dry_run=True, columns={"A1": "bouguer_mgal"})
    assert "a map at another" in " ".join(ingest(THEME, [out], mistaken).warnings)

    (fix := tmp_path / "fix.csv").write_text(f"ID,IE\n{dataset.first_id},2\n")
    amended = ingest(THEME, [fix], IngestOptions(amends=dataset.pk, publish=True))
    corrected = Dataset.objects.get(pk=amended.dataset)
    assert corrected.is_digitised
    assert not THEME.model.objects.filter(ab_digit=None).exists()
