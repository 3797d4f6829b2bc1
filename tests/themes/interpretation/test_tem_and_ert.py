"""Transient soundings and profiles, from the archive to their models and back."""

import numpy as np
import pytest
from django.test import Client

from tests.archive import load
from tests.people import curator, with_token
from tests.processing.test_ert_inversion import ridge
from tests.processing.test_tem_inversion import walktem
from tests.themes.interpretation.soundings import record_json, zipped
from tests.themes.interpretation.test_computing import interpret, run
from themes.models import EarthModel

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("blank_plots")]


def test_a_transient_sounding_gets_models_from_interpret_and_from_the_tool(tmp_path):
    (tmp_path / "S1.usf").write_text(walktem())
    record_id = load("tem", tmp_path, at=(-3.5, 40.2)).first_id
    assert interpret("tem", "--publish")["computed"] == 1
    (model,) = record_json(record_id, "tem")["models"]
    assert (model["automatic"], len(model["layers"])) == (True, 30)
    assert min(each["value"] for each in model["layers"]) == pytest.approx(10, rel=0.3)
    assert (
        "Gates used: 19 of 19"
        in Client().get(f"/themes/tem/{record_id}/", headers={"Accept-Language": "en"}).text
    )
    first = {"resistivities_ohm_m": [60, 20, 200], "thicknesses_m": [20, 70], "fit": True}
    tried = Client().post(
        f"/api/v1/themes/tem/records/{record_id}/trial/", first, "application/json"
    )
    assert tried.json()["doi_m"] > 80
    assert tried.json()["misfit_percent"] < 0.5

    asked = {"soundings_selection": f"tem?ids={record_id}", "layers": 3, "error": 0.5}
    (pk,) = run(with_token(curator("eva")), "tools/tem-inversion", **asked)["result"]["models"]
    assert EarthModel.objects.get(pk=pk).values == pytest.approx([100, 10, 300], rel=0.05)


def test_a_profile_gets_its_section_and_downloads_with_it(tmp_path):
    (tmp_path / "line.dat").write_text(ridge())
    record_id = load(
        "ert", tmp_path, at=(441_000, 4_331_000, 441_048, 4_331_000), epsg=25830
    ).first_id
    assert interpret("ert", "--publish")["computed"] == 1
    assert '"faded": [[' in Client().get(f"/themes/ert/{record_id}/").text
    files = zipped("native.zip", "ert")
    (model,) = (text for name, text in files.items() if name.endswith("line_R.dat"))
    assert np.loadtxt(model.splitlines(), skiprows=1)[:, 2] == pytest.approx(100, rel=0.02)

    asked = {"profiles_selection": f"ert?ids={record_id}", "error": 5}
    (pk,) = run(with_token(curator("eva")), "tools/ert-inversion", **asked)["result"]["models"]
    assert EarthModel.objects.get(pk=pk).parameters["error"] == 5
