import io
import zipfile

import numpy as np
import pytest

from ingest.inspection.files import inspect
from tests.archive import load, records, run_ingest
from tests.formats.profile_files import EVERY_SECTION, GENERAL, MODEL, OUTLINE, WENNER
from tests.formats.sounding_files import dos, saved
from tests.themes import soundings
from tests.themes.soundings import column, native_files, only_item, read, survives_mutations
from themes.columns.options import InputOptions

AT = (-3.7, 40.4, -3.699, 40.399)


def profile(folder, text, **others):
    return only_item("ert", folder, {"p1.dat": text} | others)


def plots(item):
    return [each.spec for each in soundings.plots("ert", item)]


def resistances(array, location, row):
    return f"T\n2\n{array}\nType of measurement\n1\n1\n{location}\n0\n{row} 1.0\n0\n0\n0\n0\n"


@pytest.mark.parametrize(
    ("array", "row", "middle", "factor_over_pi"),
    [
        (1, "10 2", 13, 4),
        (2, "10 2", 11, 4),
        (3, "10 2 3", 15, 120),
        (4, "10 2", 13, 12),
        (5, "10 2", 13, 6),
        (6, "10 2 3", 14, 48),
        (6, "10 2 -3", 14, 48),
        (7, "10 2 3", 17, 24),
    ],
)
def test_each_array_has_its_middle_and_its_factor(tmp_path, array, row, middle, factor_over_pi):
    item = profile(tmp_path, resistances(array, 0, row))
    assert column(item, "geometry", "X_MID") == [middle]
    assert column(item, "readings", "RHO") == pytest.approx([factor_over_pi * np.pi])
    assert column(profile(tmp_path, resistances(array, 1, row)), "geometry", "X_MID") == [10]


def test_a_remote_electrode_at_a_known_place_changes_the_factor(tmp_path):
    remote = "Remote electrodes included\nC2 remote electrode X, Y and Z\n16,0,0\n10 2 1 1.0"
    item = profile(tmp_path, resistances(6, 0, "?").replace("? 1.0", remote))
    assert column(item, "readings", "RHO") == pytest.approx([4 * np.pi])  # now a Wenner array


def test_a_general_arrays_resistances_and_errors_become_resistivities(tmp_path):
    item = profile(tmp_path, GENERAL)
    assert column(item, "readings", "RHO") == pytest.approx([100] * 3, rel=1e-5)
    assert column(item, "readings", "RHO_ERROR") == pytest.approx([1] * 3, rel=1e-4)
    assert column(item, "topography", "Z") == [50, 51, 52, 53]


def test_the_windows_of_a_decay_give_their_weighted_mean(tmp_path):
    text = "T\n2\n1\n1\n0\n11\nChargeability\nmV/V\n2 0.01 0.1 0.3 1 1\n0 2 50 8.0 4.0\n0\n0\n"
    assert column(profile(tmp_path, text), "readings", "IP") == pytest.approx([5])


@pytest.mark.parametrize(
    ("points", "in_degrees"),
    [("0 -3.7 40.4\n20 -3.7 40.4002", True), ("0 440000 4470000\n20 440020 4470000", False)],
)
def test_global_coordinates_are_the_position(tmp_path, points, in_degrees):
    block = (
        f"0\nGlobal Coordinates present\nNumber of points\n2\nLocal Longitude Latitude\n{points}"
    )
    item = profile(tmp_path, WENNER.replace("140.0000\n", f"140\n{block}\n"))
    assert (len(item.position.x), item.position.in_degrees) == (2, in_degrees)


def test_models_and_outlines_find_their_profiles_by_name(tmp_path):
    files = {
        "a/P1.dat": WENNER,
        "a/p1_R.DAT": MODEL,
        "a/p1_C.dat": MODEL.replace("Log Resistivity", "Chargeability"),
        "a/p1.bln": OUTLINE,
        "b/p1_r.dat": WENNER,
        "b/p1_topres.dat": MODEL,
        "p1_2_R.dat": MODEL,
        "lost.bln": OUTLINE,
    }
    reading = read("ert", tmp_path, files)
    found = [(each.source.name, each.values["MODELOS"]) for each in reading.items]
    assert found == [("a/P1.dat", "R, C"), ("b/p1_r.dat", "R"), ("p1_2_R.dat", "R")]
    assert {"outline_R", "outline_C"} < reading.items[0].measurements.tables.keys()
    assert column(reading.items[0], "model_R", "RHO") == pytest.approx([100, 200, 10, 1000], 1e-3)
    assert [each.name for each in reading.strays] == ["lost"]


def test_a_model_that_fits_two_profiles_is_refused(tmp_path):
    reading = read("ert", tmp_path, {"a/p.dat": WENNER, "b/p.dat": WENNER, "p_R.dat": MODEL})
    assert "fits several profiles" in str(reading.problems[0])


def test_an_outline_alone_can_be_inspected(tmp_path):
    found = inspect([saved(tmp_path, "p.bln", OUTLINE).path], InputOptions())
    assert (found.format, found.theme, found.count) == ("bln", "ert", 4)


def test_a_model_is_drawn_under_the_topography_and_inside_its_outline(tmp_path):
    item = profile(tmp_path, EVERY_SECTION, **{"p1_R.dat": MODEL, "p1_R.bln": OUTLINE})
    rho, polarisation, model = plots(item)
    assert rho["y"] == pytest.approx([0.832, 0.832, 1.394], abs=2e-3)  # Edwards (1977)
    assert (polarisation["values"], polarisation["scale"]["log"]) == ([8.13, -0.5, 3], False)
    assert (len(model["ground"]), len(model["outlines"][0]), len(model["triangles"])) == (3, 4, 6)


def test_forward_and_reverse_readings_are_drawn_apart(tmp_path):
    item = profile(tmp_path, "T\n2\n6\n2\n0\n0\n0 2 1 10\n0 2 -1 20\n0\n0\n")
    assert [(each["x"], each["values"]) for each in plots(item)] == [([2], [10]), ([2], [20])]


@pytest.mark.django_db
@pytest.mark.parametrize(("east_m", "is_doubted"), [(29, False), (300, True)])
def test_a_line_of_another_length_than_its_readings_gives_a_warning(tmp_path, east_m, is_doubted):
    at = (440_000, 4_470_000, 440_000 + east_m, 4_470_000)
    report = run_ingest("ert", saved(tmp_path, "p.dat", WENNER).path, at=at, epsg=25830)
    assert any("span 30 m" in each for each in report.warnings) == is_doubted


@pytest.mark.parametrize("sign", ["-", ""])
def test_depths_hang_from_the_topography(tmp_path, sign):
    rows = f"0 {sign}1 10\n30 {sign}1 10\n0 {sign}9 10\n"
    model = f'"X-location" "Z-location" "Resistivity"\n{rows}'
    assert plots(profile(tmp_path, GENERAL, **{"p1_R.dat": model}))[-1]["y"] == [49, 52, 41]
    flat = plots(profile(tmp_path, WENNER, **{"p1_R.dat": model}))[-1]
    assert (flat["y"], flat["downwards"]) == ([1, 1, 9], True)


@pytest.mark.parametrize(
    ("name", "text"),
    [("p.dat", EVERY_SECTION), ("p.dat", GENERAL), ("p_R.dat", MODEL), ("p_R.bln", OUTLINE)],
    ids=["sections", "general", "model", "outline"],
)
def test_a_spoilt_file_is_read_or_refused(tmp_path, name, text):
    beside = {"p_R.dat": MODEL} if name.endswith(".bln") else {}
    assert survives_mutations("ert", tmp_path, name, text, beside)


@pytest.mark.django_db
def test_any_dialect_downloads_in_the_documented_columns(tmp_path):
    files = {"p.dat": EVERY_SECTION, "p_res.dat": MODEL, "p.bln": OUTLINE}
    for name, text in files.items():
        saved(tmp_path, name, "\n".join("\t".join(each.split()) for each in text.splitlines()))
    load("ert", tmp_path, at=AT)
    written = native_files(records("ert")[0])
    contents = [written[name].content for name in ("p.dat", "p_R.dat", "p_R.bln")]
    assert contents == list(map(dos, files.values()))


@pytest.mark.django_db
def test_a_general_array_downloads_as_stored(tmp_path):
    load("ert", saved(tmp_path, "p.dat", GENERAL).path, at=AT)
    file = native_files(records("ert")[0])["p.dat"]
    assert file.content.cached().read_text() == GENERAL
    assert "general array" in file.note


@pytest.mark.django_db
def test_the_native_download_ingests_again_with_its_positions(tmp_path, client):
    for name, text in {"p.dat": EVERY_SECTION, "p_R.dat": MODEL, "q_R.dat": MODEL}.items():
        saved(tmp_path / "first", name, text)
    load("ert", tmp_path / "first", at=AT)
    content = b"".join(client.get("/api/v1/themes/ert/download.native.zip").streaming_content)
    assert "q_R.dat" in zipfile.ZipFile(io.BytesIO(content)).namelist()
    assert run_ingest("ert", saved(tmp_path, "native.zip", content).path, campaign=2).count == 2
    for record in records("ert", campaign=2):
        assert np.ravel(record.row.geom.coords) == pytest.approx(AT, abs=1e-7)


@pytest.mark.parametrize(("kind", "spacing_m"), [(0, 4), (1, 5)])
def test_the_factor_takes_the_distances_that_the_file_names(tmp_path, kind, spacing_m):
    text = (
        f"T\n4\n11\n1\nType of measurement\n1\nType of geometric factor (0=Horizontal)\n{kind}\n"
        "1\n1\n0\n4 0 0 12 9 4 3 8 6 1.0\n0\n0\n"
    )
    rho = column(profile(tmp_path, text), "readings", "RHO")
    assert rho == pytest.approx([2 * np.pi * spacing_m])


RESULT = """\
/Name of survey line is T
/Number of blocks is 3
/ X Depth Resistivity Conductivity
 1.0 -0.5 100.0 0.0100
 3.0 -0.5 200.0 0.0050
 2.0 -1.5 400.0 0.0025
{}/Sensitivities
 1.0 -0.5 100.0 2.1 2.0 3.5
"""
WITH_GROUND = """\
/Blocks after incorporating the surface topography.
 1.0 99.5 100.0 0.0100
 2.9 99.9 200.0 0.0050
 2.0 98.7 400.0 0.0025
"""


@pytest.mark.parametrize(
    ("second", "z_m"), [("", [-0.5, -0.5, -1.5]), (WITH_GROUND, [99.5, 99.9, 98.7])]
)
def test_the_result_of_res2dinv_is_a_model(tmp_path, second, z_m):
    item = profile(tmp_path, WENNER, **{"p1.xyz": RESULT.format(second)})
    assert column(item, "model_R", "Z") == z_m
    assert column(item, "model_R", "RHO") == [100, 200, 400]
