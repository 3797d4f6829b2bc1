import json
from xml.etree import ElementTree

import numpy as np
import pyogrio.raw
import pytest
import shapely

from formats.errors import FormatError
from formats.profiles import gravity_section
from processing.tools.model.section import Model
from tests.processing.interpretation.samples import EAST, NORTH, column, section_of, write_table
from tests.processing.running import run_tool
from tests.reference import reference_rows

STRIKES = {
    "gz_2d_mgal": [None, None],
    "gz_y_m1000_p1000_mgal": [-1000, 1000],
    "gz_y_m500_p3000_mgal": [-500, 3000],
}


@pytest.mark.parametrize("name", ["block", "basin", "under_hill"])
@pytest.mark.parametrize("strike", STRIKES)
def test_the_reference_bodies_come_out(name, strike):
    vertices, stations = (
        [row for row in reference_rows(f"polygon_{each}.csv") if row["body"] == name]
        for each in ("bodies", "gravity")
    )
    content = section_of(
        *([(row["x_m"], row["elevation_m"]) for row in rows] for rows in (vertices, stations)),
        density_g_cm3=2.67 + float(vertices[0]["density_contrast_kg_m3"]) / 1000,
        strike_m=STRIKES[strike],
    )
    found = Model(gravity_section.from_json(content)).computed_mgal
    assert found == pytest.approx([float(row[strike]) for row in stations], abs=1e-5)


@pytest.fixture
def cylinder(tmp_path):
    """A table of vertices with too low a density, and the anomaly of 300 kg/m³."""
    angle, x = np.linspace(0, 2 * np.pi, 180, endpoint=False), np.arange(-3000, 3001, 200)

    def first(value):
        return [value] + [""] * 179

    bodies = write_table(
        tmp_path / "vertices.csv",
        body=first("Peña $1"),
        x_m=400 * np.cos(angle),
        elevation_m=400 * np.sin(angle) - 300,
        density_contrast_kg_m3=first(100),
        density_min_g_cm3=first(2.6),
        density_max_g_cm3=first(3.2),
    )
    anomaly = 0.3 * 0.0419359 * 400**2 * 1000 / (x**2 + 1000**2)
    return bodies, write_table(
        tmp_path / "line.csv", distance_m=x, height_m=700 + 0 * x, residual_mgal=anomaly
    )


def test_a_table_of_vertices_is_fitted_and_every_output_reads_back(cylinder, tmp_path):
    bodies, profile = cylinder
    out = tmp_path / "out"
    summary = run_tool("model", bodies, out, {"fit": True}, inputs={"profile": profile})["summary"]
    assert summary["rms_mgal"] < 0.001 < 0.5 < summary["starting_rms_mgal"]
    assert column(out / "bodies.csv", "density_g_cm3") == pytest.approx(2.97, abs=1e-3)

    meta, _ids, shapes, fields = pyogrio.raw.read(out / "model.dxf")
    layers = fields[list(meta["fields"]).index("Layer")]
    outline = shapely.from_wkb(shapes[layers == "1_PENA__1"][0])
    assert outline.bounds == pytest.approx((-400, -700, 400, 100))
    assert {"GROUND", "OBSERVED", "COMPUTED"} < set(layers)
    assert "Peña $1, 2.97 g/cm³" in ElementTree.parse(out / "model.svg").getroot().itertext()

    for main, more in (("model.json", {}), ("bodies.csv", {"profile": out / "response.csv"})):
        again = run_tool("model", out / main, tmp_path / "again", inputs=more)["summary"]
        assert again["rms_mgal"] == pytest.approx(summary["rms_mgal"], abs=1e-5)


def test_overlaps_and_bodies_in_the_air_are_reported():
    content = section_of([(0, 50), (100, -100), (-100, -100)], name="a")
    content["bodies"] += section_of([(0, -50), (90, -200), (-90, -200)], name="b")["bodies"]
    assert Model(gravity_section.from_json(content)).warnings() == [
        "The part of a above the ground does not count.",
        "a and b overlap, and there their contrasts add up.",
    ]


def test_all_faults_of_a_file_are_reported_by_their_paths(tmp_path):
    bow_tie = [(0, 0), (1, -1), (1, 0), (0, -1)]
    content = section_of(bow_tie, [(0, "nan")], density_g_cm3=2670, strike_m=[5, 1], densty=2)
    (path := tmp_path / "bad.json").write_text(json.dumps(content), encoding="utf-16")
    with pytest.raises(FormatError) as raised:
        run_tool("model", path, tmp_path / "out")
    assert {each.field for each in raised.value.problems} == {
        "stations.0.elevation_m",
        *(f"bodies.0.{name}" for name in ("vertices", "density_g_cm3", "strike_m", "densty")),
    }


@pytest.mark.parametrize("odd", [None, True, "x", [], [[]], [{}], {}, 10**400, [1, None], -1.5])
def test_any_member_of_any_kind_gives_a_section_or_a_refusal(odd):
    whole = gravity_section.to_json(
        gravity_section.from_json(section_of([(0, 0), (1, -1), (0, -1)]))
    )
    for path in ([], ["stations", 0], ["bodies", 0], ["bodies", 0, "vertices", 0]):
        content = part = json.loads(json.dumps(whole))
        for key in path:
            part = part[key]
        for name, kept in list(part.items()):
            part[name] = odd
            try:
                assert np.isfinite(Model(gravity_section.from_json(content)).computed_mgal).all()
            except FormatError:
                pass
            finally:
                part[name] = kept


def test_both_files_of_a_profile_give_its_residual_and_its_density(tmp_path):
    x = np.arange(100, 2000, 200)
    stations = write_table(
        tmp_path / "in.csv", COORX=EAST + x, COORY=NORTH + 0 * x, COORZ=0 * x, A1=x / 100 - 70
    )
    line = {"line": [EAST, NORTH, EAST + 2000, NORTH], "density": 2.3, "window": 200}
    run_tool("profile", stations, tmp_path, line)
    bodies = write_table(tmp_path / "b.csv", x=[0, 900, 400], depth=[9, 9, 500], density=[2.3] * 3)
    for name in ("profile.csv", "section.json"):
        record = run_tool("model", bodies, tmp_path / "out", inputs={"profile": tmp_path / name})
        assert record["summary"]["rms_mgal"] == pytest.approx(0, abs=1e-6)
        assert any("from sea level" in each for each in record["warnings"])

    (other := tmp_path / "other.json").write_text(
        json.dumps(section_of([(0, 0), (1, -1), (0, -1)]))
    )
    record = run_tool("model", other, tmp_path / "out", inputs={"profile": tmp_path / name})
    assert any("is 2.67 g/cm³, but the profile is at 2.3" in each for each in record["warnings"])
