import json
import shutil
import urllib.request

import numpy as np
import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.geophysics.mt.synthetic import fields
from tests.processing.mt.sites import in_millivolts, real_coil, write_run
from tests.running import wait_for
from tests.shared_data import real_file

CAMPAIGN = 6006
TILE = "/tiles/mt/8/125/96.mvt"  # holds 3.5° W, 40.25° N


def test_an_ats_site_goes_from_upload_through_the_worker_to_the_map(tmp_path, request):
    table = real_file("ats/MFS07e502.TXT")
    portal = request.getfixturevalue("running_portal")
    token = portal.run("drf_create_token", "admin").stdout.split()[2]

    def call(path, form=None):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": MULTIPART_CONTENT}
        asked = urllib.request.Request(
            portal.url + path, form and encode_multipart(BOUNDARY, form), headers
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(asked) as response:
            return json.load(response)

    def result_of(path, form):
        place = f"/api/v1/jobs/{call(path, form)['id']}/"
        wait_for(lambda: call(place)["state"] not in ("queued", "running"))
        job = call(place)
        assert job["state"] == "done", job
        return job["id"], job["result"]

    millivolts = in_millivolts(fields(2**16, 128, noise=0.01), 128, real_coil(table))
    write_run(tmp_path / "site/meas_1", millivolts, 128, coil=("MFS07e", 502))
    archive = shutil.make_archive(tmp_path / "Aranjuez", "zip", tmp_path / "site")
    with (tmp_path / archive).open("rb") as site, table.open("rb") as calibration:
        job, record = result_of("/api/v1/tools/mt/", {"site": site, "calibration": calibration})
    assert "Aranjuez.png" in [each["name"] for each in record["files"]]
    draft = {"job": job, "theme": "mt", "campaign": CAMPAIGN, "publish": "true"}
    result_of("/api/v1/ingests/", draft)

    here = f"campaign={CAMPAIGN}&near=-3.5,40.25,1"
    (row,) = portal.get_json(f"/api/v1/themes/mt/records/?{here}")["results"]
    assert (row["NOMBRE"], row["COORZ"]) == ("Aranjuez", 650)
    assert portal.get(f"{TILE}?campaign={CAMPAIGN}")
    stored = portal.get_json(f"/api/v1/themes/mt/records/{row['ID']}/")["measurements"]
    columns = {each["name"]: each["values"] for each in stored["tables"]["response"]}
    assert np.array([columns["RHOXY"], columns["RHOYX"]]) == pytest.approx(100, rel=0.04)
    assert np.array(columns["PHSXY"]) == pytest.approx(45, abs=1)

    chosen = {"soundings_selection": f"mt?campaign={CAMPAIGN}"}
    assert result_of("/api/v1/tools/mt-1d/", chosen)[1]["summary"]["misfit Aranjuez"] < 1
