import json

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pyproj import Transformer

from formats.errors import FormatError
from tests.api.test_ingests import finished
from tests.archive import load, records
from tests.geophysics.resistivity.test_ves import (
    reference_model,
    reference_rows,
    two_layers_by_images,
)
from tests.people import curator, with_token
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file
from tests.themes.soundings import plots

TWO_LAYERS = "AB/2,MN/2,Rho\n" + "".join(
    f"{ab2},{ab2 / 10},{two_layers_by_images(100, 10, 10, ab2, ab2 / 10)}\n"
    for ab2 in (1, 2, 5, 10, 20, 50, 100, 200)
)


def invert(folder, text=TWO_LAYERS, parameters=None, **options):
    (folder / "Pozo Nuevo 12.csv").write_text(text, encoding="utf-8")
    return run_tool(
        "ves-inversion", folder / "Pozo Nuevo 12.csv", folder / "out", parameters, **options
    )


@pytest.mark.parametrize(("array", "ratio"), [("schlumberger", 0.1), ("wenner", 1 / 3)])
def test_a_response_without_readings_matches_direct_quadrature(tmp_path, array, ratio):
    rows = [r for r in reference_rows("ves.csv") if (r["model"], r["array"]) == ("kh_type", array)]
    resistivities, thicknesses = reference_model("kh_type")
    given = {"resistivities": resistivities, "thicknesses": thicknesses, "mn-ratio": ratio}
    run_tool("ves-inversion", [], tmp_path, given | {"ab2": [row["ab2_m"] for row in rows]})
    found = [float(row["RESISTIVITY_OHM_M"]) for row in read_csv(tmp_path / "response.csv")]
    assert found == pytest.approx([float(row["rho_a_ohm_m"]) for row in rows], rel=1e-3)


@pytest.mark.django_db
def test_the_result_is_ingested_with_its_model_and_drawn(tmp_path):
    record = invert(tmp_path, at=(-3.712345, 40.412345))
    assert record["draft"]["files"] == ["Pozo_N12.usf", "Pozo_N12.mdl"]
    load("ves", tmp_path / "out")
    (sounding,) = records("ves")
    data, values = sounding.measurements, sounding.values
    assert data.numbers("model", "RESISTIVITY") == pytest.approx([100, 10], rel=1e-3)
    assert data.numbers("model", "THICKNESS")[0] == pytest.approx(10, rel=1e-3)
    assert data.numbers("sounding", "MN2")[-1] == 20
    place = Transformer.from_crs(4326, 25830, always_xy=True).transform(-3.712345, 40.412345)
    assert (values["COORX"], values["COORY"]) == pytest.approx(place, abs=0.02, rel=0)
    assert values["NOMBRE"] == "Pozo Nuevo 12"
    (plot,) = plots("ves", sounding)
    assert "by 0.0 % (RMS)" in json.dumps(vars(plot), default=str)


@pytest.mark.django_db
@pytest.mark.usefixtures("blank_plots")
def test_a_table_of_positions_goes_with_the_draft(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "S1.csv").write_text(TWO_LAYERS)
    (tmp_path / "in" / "where.csv").write_text("name,X,Y\nS1,440000,4474000\n")
    draft = run_tool("ves-inversion", tmp_path / "in", tmp_path / "out", epsg=25830)["draft"]
    load("ves", [tmp_path / "out" / name for name in draft["files"]], epsg=draft["options"]["epsg"])
    assert [(e.values["COORX"], e.values["N_CAPAS"]) for e in records("ves")] == [(440_000, 2)]


@pytest.mark.django_db
@pytest.mark.usefixtures("blank_plots")
def test_a_field_sheet_becomes_a_stored_sounding_and_then_gets_its_model():
    client = with_token(curator())

    def job(route, **form):
        done = finished(client, client.post(f"/api/v1/{route}/", form))
        assert done["state"] == "done", done
        return done

    sheet = "AB/2,MN/2,R\n" + "".join(
        f"{s},{s / 4},{two_layers_by_images(100, 10, 10, s, s / 4) / (1.875 * np.pi * s)}\n"
        for s in (2, 5, 10, 20, 50, 100, 200)
    )
    saving = {"theme": "ves", "campaign": 1, "publish": "true"}
    reduced = job("tools/resistivity", sheets=SimpleUploadedFile("S1.csv", sheet.encode()))
    first = job("ingests", job=reduced["id"], at="-3.5,40.2", **saving)["result"]["dataset"]
    inverted = job("tools/ves-inversion", soundings_selection=f"ves?dataset={first}")
    job("ingests", job=inverted["id"], replaces=first, **saving)
    (sounding,) = records("ves")
    assert sounding.row.geom.coords == pytest.approx((-3.5, 40.2), abs=1e-6)
    # So close a fit needs MN, which the documented USF leaves out.
    assert sounding.measurements.numbers("model", "THICKNESS")[0] == pytest.approx(10, rel=1e-3)


@pytest.mark.usefixtures("blank_plots")
def test_a_delivered_model_can_be_judged_without_changing_it(tmp_path):
    given = {"resistivities": "110,11", "thicknesses": "10", "invert": False}
    first = invert(tmp_path, parameters=given)
    again = run_tool("ves-inversion", tmp_path / "out", tmp_path / "again", {"invert": False})
    assert first["summary"]["misfit_percent"] == pytest.approx(10, abs=0.01)
    assert again["summary"] == pytest.approx(first["summary"])


@pytest.mark.parametrize(
    ("name", "splices", "worst_percent"),
    [
        ("Aung_San_Feb_07_raw.csv", "none", 6),
        ("Mawlamyine_data_locations_3.csv", "last", 6),
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_real_soundings_are_fitted(tmp_path, name, splices, worst_percent):
    given = {"splices": splices, "ranges": False}
    run_tool("ves-inversion", real_file(f"ves/{name}"), tmp_path, given)
    misfits = [float(row["MISFIT_PERCENT"]) for row in read_csv(tmp_path / "models.csv")]
    assert max(misfits) < worst_percent


@pytest.mark.parametrize(
    ("text", "parameters", "words"),
    [
        (TWO_LAYERS, {"layers": 6}, "11 different spacings"),
        (TWO_LAYERS, {"layers": 11}, "between 1 and 10"),
        (TWO_LAYERS, {"resistivities": "10,20"}, "a thickness for every layer"),
        (TWO_LAYERS, {"invert": False}, "has no model"),
        ("AB/2,Rho\n1,10\n2,-5\n", {}, "line 3"),
        ("a,b\n1,2\n", {}, "No column holds AB/2"),
    ],
)
def test_refusals(tmp_path, text, parameters, words):
    with pytest.raises(FormatError, match=words):
        invert(tmp_path, text, parameters)


@pytest.mark.usefixtures("blank_plots")
def test_splices_that_were_closed_whole_are_opened_again(tmp_path):
    spacings = [(2, 1), (5, 1), (10, 1), (20, 1), (20, 8), (30, 1), (30, 8), (60, 8), (150, 8)]
    readings = (
        f"{s},{b},{two_layers_by_images(100, 10, 10, s, b) * 2 * b / np.pi / (s * s - b * b)}\n"
        for s, b in spacings
    )
    (tmp_path / "S1.csv").write_text("AB/2,MN/2,R\n" + "".join(readings))
    run_tool("resistivity", tmp_path / "S1.csv", tmp_path, {"splices": "last"})
    joined, given = tmp_path / "soundings.csv", {"layers": 2, "ranges": False}
    assert "--splices" in " ".join(run_tool("ves-inversion", joined, tmp_path, given)["warnings"])
    run_tool("ves-inversion", joined, tmp_path, given | {"splices": "last"})
    top = read_csv(tmp_path / "models.csv")[0]
    found = float(top["MODEL_OHM_M"]), float(top["THICKNESS_M"])
    assert found == pytest.approx((100, 10), rel=0.01)
