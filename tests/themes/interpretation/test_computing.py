"""Models that tools, `sigeof interpret` and visitors compute from archived records."""

import json
import shutil
from io import StringIO

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from jobs.models import Job
from jobs.progress import CancelledError
from processing import interpreting
from processing.forms import selection_in
from tests.api.test_ingests import finished
from tests.archive import load, records
from tests.people import curator, with_token
from tests.processing.running import run_tool
from tests.themes.interpretation.soundings import (
    ANA,
    ZIGZAG,
    apparent_ohm_m,
    deliver,
    mdl,
    record_json,
    seen,
    table,
    zipped,
)
from themes.interpretation import publishing
from themes.methods import ves
from themes.models import Dataset, EarthModel

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("blank_plots")]

DELIVERED, FOUND = ("delivered", 90, False), ("computed", 100, False)
# The second MN reads half as much again, as when an electrode lands on a boulder.
SPLICED = [(2, 0.5), (5, 0.5), (10, 0.5), (20, 0.5), (20, 4), (40, 4), (80, 4), (200, 4)]
JUMPING = table(1, (1,) * 4 + (1.5,) * 4, SPLICED)


def run(client, route, **form):
    done = finished(client, client.post(f"/api/v1/{route}/", form))
    assert done["state"] == "done", done
    return done


def interpret(*arguments):
    call_command("interpret", *arguments, "--json", stdout=(out := StringIO()))
    return json.loads(out.getvalue())


def test_inverting_one_sounding_changes_no_record_and_no_delivered_model(tmp_path):
    dataset = deliver(tmp_path, {"S1.csv": table(1), "S1.mdl": mdl(), "S2.csv": table(2)})
    client, page = with_token(curator("eva")), f"http://localhost/themes/ves/{dataset.first_id}/"
    asked = {"soundings_selection": page, "ranges": "false"}
    assert run(client, "tools/ves-inversion", **asked, attach="false")["result"]["models"] == []
    ids = run(client, "tools/ves-inversion", **asked)["result"]["models"]
    assert run(client, "tools/ves-inversion", **asked)["result"]["models"] == ids
    assert seen(dataset) == [DELIVERED]
    publishing.publish(ids, ANA)
    assert (seen(dataset), seen(dataset, 1)) == ([DELIVERED, FOUND], [])
    assert (Dataset.objects.count(), len(records("ves"))) == (1, 2)
    model = record_json(dataset.first_id)["models"][1]
    assert (model["automatic"], model["tool"], model["parameters"]["error"]) == (
        True,
        "ves-inversion",
        2,
    )
    assert (EarthModel.objects.get(pk=ids[0]).run_by, "eva" in json.dumps(model)) == ("eva", False)
    open_on_map = f"http://localhost/#record=ves/{dataset.first_id}"
    assert selection_in(open_on_map, ("ves",)) == ("ves", [("ids", str(dataset.first_id))])


def test_shifted_readings_belong_to_the_model(tmp_path, client):
    first = deliver(tmp_path, {"S1.csv": JUMPING, "S1.mdl": mdl()})
    measured = records("ves")[0].measurements.numbers("sounding", "RESISTIVITY").tolist()
    desk, asked = with_token(curator()), {"splices": "first", "ranges": "false", "layers": 2}
    job = run(desk, "tools/ves-inversion", soundings_selection="ves?campaign=1", **asked)
    (model,) = job["result"]["models"]
    publishing.publish([model], ANA)
    url = f"/api/v1/themes/ves/records/{first.first_id}/models/{model}/"
    fit = {
        each["name"]: each["values"] for each in client.get(url).json()["details"]["tables"]["fit"]
    }
    assert fit["MEASURED"] == measured
    assert fit["SHIFTED"] == pytest.approx([apparent_ohm_m(*each) for each in SPLICED], rel=0.01)

    # Saved as a new version, as release 0.1.0 taught, it alters and displaces nothing either.
    run(desk, "ingests", job=job["id"], theme="ves", replaces=first.pk, publish="true")
    assert records("ves")[0].measurements.numbers("sounding", "RESISTIVITY").tolist() == measured
    assert f"{measured[-1]:.3f}" in zipped("original.zip")["S1.usf"]
    models = record_json(records("ves")[0].row.pk)["models"]
    assert [(e["kind"], e["stale"]) for e in models] == [
        ("delivered", False),
        *[("computed", False)] * 2,
    ]
    assert max(each["misfit_percent"] for each in models[1:]) < 1


def test_a_reduced_field_sheet_is_archived_as_measured(tmp_path):
    rows = (
        f"{s},{b},{100 * (1.5 if b > 1 else 1) * 2 * b / np.pi / (s * s - b * b)}\n"
        for s, b in SPLICED
    )
    (tmp_path / "S1.csv").write_text("AB/2,MN/2,R\n" + "".join(rows))
    draft = run_tool("resistivity", tmp_path / "S1.csv", tmp_path, {"splices": "first"})["draft"]
    load("ves", tmp_path / "soundings.csv", at=(-3.5, 40.2), columns=draft["options"]["columns"])
    stored = records("ves")[0].measurements.numbers("sounding", "RESISTIVITY")
    assert stored == pytest.approx([100] * 4 + [150] * 4, rel=1e-4)


def test_a_tools_files_are_known_as_computed_even_from_another_machine(tmp_path):
    (tmp_path / "S1.csv").write_text(JUMPING)
    given = {"splices": "first", "ranges": False}
    record = run_tool("ves-inversion", tmp_path / "S1.csv", tmp_path / "out", given)
    del record["models"]  # as release 0.1.0 wrote it
    (tmp_path / "out/provenance.json").write_text(json.dumps(record))
    packed = shutil.make_archive(str(tmp_path / "result"), "zip", tmp_path / "out")
    (model,) = record_json(load("ves", [packed]).first_id)["models"]
    assert (model["title"], model["parameters"]["splices"]) == ("Automatic model", "first")
    assert "saved the shifted readings" in " ".join(model["warnings"])


def test_interpret_resumes_and_leaves_poor_fits_for_review(tmp_path, monkeypatch):
    files = {f"S{n}.csv": table(n) for n in (1, 2, 4)} | {"S1.mdl": mdl(), "S3.csv": ZIGZAG}
    dataset = deliver(tmp_path, files)
    ves.THEME.model.objects.filter(id=dataset.first_id + 3).update(disposit="DIPOLE-DIPOLE")
    deliver(tmp_path, {"S9.csv": table(9)}, campaign=2, publish=False)
    monkeypatch.setitem(vars(ves.THEME.interpretation), "batch", 1)

    def stop(fraction, _stage):
        if fraction:
            raise CancelledError

    with pytest.raises(CancelledError):
        interpreting.interpret(ves.THEME, [], ANA, progress=stop)
    assert (Job.objects.count(), seen(dataset, 1)) == (0, [])

    summary = interpret("ves", "--publish")
    counts = [summary[name] for name in ("selected", "had_model", "resumed", "computed", "failed")]
    assert counts == [4, 1, 1, 1, 1]
    assert [(each["name"], each["poor_fit"]) for each in summary["worst"]] == [
        ("S3", True),
        ("S2", False),
    ]
    assert "neither Schlumberger nor Wenner" in summary["failures"][0]["reason"]
    assert [seen(dataset, n) for n in range(3)] == [[DELIVERED], [FOUND], []]

    publishing.withdraw(summary["effect"]["changed"], ANA)
    again = interpret("ves", "--publish", "--filter", "campaign=1")
    assert (again["withdrawn"], again["computed"], again["effect"]["changed"]) == (1, 0, [])
    with pytest.raises(CommandError, match="no published records"):
        interpret("ves", "--filter", "campaign=2")


def test_a_magnetotelluric_sounding_gets_the_same_model_every_way(tmp_path, client):
    run_tool("mt-1d", [], tmp_path, {"resistivities": "100,10", "thicknesses": 1000})
    dataset = load("mt", tmp_path / "forward.edi", at=(-3.5, 40.2))
    job = run(with_token(curator()), "tools/mt-1d", soundings_selection="mt?campaign=1")
    summary = interpret("mt", "--publish")
    assert (summary["resumed"], summary["models"]) == (1, job["result"]["models"])
    (model,) = record_json(dataset.first_id, "mt")["models"]
    values = [each["value"] for each in model["layers"]]
    assert (values[0], values[-1]) == pytest.approx((100, 10), rel=0.1)
    computed = dataset.theme.interpretation.compute(records("mt")[0])[0]
    assert computed.values == pytest.approx(values, rel=1e-3)
    # The skin depth in 10 ohm·m at 10,000 s is 503 √(ρT) = 159 km.
    assert 80e3 < model["doi_m"] < 170e3

    url = f"/api/v1/themes/mt/records/{dataset.first_id}/trial/"
    start = client.post(url, {"model": model["id"]}, "application/json").json()
    assert len(start["resistivities_ohm_m"]) == 5
    layers = {"resistivities_ohm_m": [50, 50], "thicknesses_m": [500], "fit": True}
    fitted = client.post(url, layers, "application/json").json()
    found = fitted["resistivities_ohm_m"] + fitted["thicknesses_m"]
    assert found == pytest.approx([100, 10, 1000], rel=0.01)


def test_a_visitors_layers_are_judged_within_the_budget(tmp_path, client, settings):
    url = f"/api/v1/themes/ves/records/{deliver(tmp_path, {'S1.csv': table(1)}).first_id}/trial/"

    def ask(resistivities, thicknesses):
        layers = {"resistivities_ohm_m": resistivities, "thicknesses_m": thicknesses}
        return client.post(url, layers, "application/json")

    # Every resistivity a fifth higher gives readings a fifth higher.
    answer = ask([120, 12], [10]).json()
    assert (answer["misfit_percent"], answer["poor_fit"]) == (pytest.approx(20, abs=0.05), True)
    for wrong in (([1, 2], []), ([0], []), (["nan"], []), ([None], []), ([1] * 11, [1] * 10)):
        assert ask(*wrong).status_code == 400
    assert not EarthModel.objects.exists()
    settings.SIGEOF_VISITOR_COMPUTE_S = 0
    assert ask([100], []).status_code == 429
