import pytest
from pyproj import Geod

from tests.archive import load
from tests.processing.interpretation.samples import column, places, section_of
from tests.processing.running import run_tool

pytestmark = pytest.mark.django_db

PROFILE, MODEL = "/api/v1/gravity/profile/", "/api/v1/gravity/model/"
SLAB = [(-1e7, 0), (1e7, 0), (1e7, -100), (-1e7, -100)]


def north_of_start(distance_m):
    return Geod(ellps="WGS84").fwd(-3, 40, 0, distance_m)[1]


LINE = {"line": f"-3,40,-3,{north_of_start(4000)}", "window": 1000, "half_width": 500}


def load_stations(heights=(100, 200, "", 400), **options):
    rows = [
        f"-3.001,{north_of_start(500 + 1000 * n)},{10 + 2 * n},{z}" for n, z in enumerate(heights)
    ]
    far = "-3.007,40.01,99,0"
    return load("gravity", "\n".join(["lon,lat,A1,COORZ", *rows, far]), epsg=4326, **options)


def post(client, section, url=MODEL, **more):
    return client.post(url, {"section": section, **more}, "application/json")


def test_a_profile_holds_the_published_stations_of_its_band(client):
    load_stations()
    load_stations((1, 2, 3, 4), campaign=2, publish=False)
    found = client.get(PROFILE, LINE).json()
    assert found["distance_m"] == [500, 1500, 2500, 3500]
    assert (found["bouguer_mgal"], found["count"]) == ([10, 12, 14, 16], [1] * 4)
    assert (found["gradient_mgal_km"], found["level_mgal"]) == pytest.approx((2, 9))
    assert found["height_m"] == [100, 200, None, 400]
    assert [each["elevation_m"] for each in found["section"]["stations"]] == [100, 200, 300, 400]
    assert client.get(PROFILE, LINE | {"campaign": 2}).status_code == 422


def test_stations_without_a_height_stay_at_the_standard_density(client):
    load_stations()
    found = client.get(PROFILE, LINE | {"density": 2.17}).json()
    per_m = 0.5 * 0.041936
    expected = [10 + 100 * per_m, 12 + 200 * per_m, 14, 16 + 400 * per_m]
    assert found["bouguer_mgal"] == pytest.approx(expected, abs=1e-3)
    assert found["warnings"] == ["1 station has no height, so it stays at density 2.67."]


@pytest.mark.parametrize(
    ("wrong", "status"),
    [
        *(({"line": each}, 400) for each in ("1,2,3", "0,0,0,0", "0,0,90,0", "nan,0,1,1")),
        ({"density": "nan"}, 400),
        ({"densty": 2}, 400),
        ({"window": 1}, 422),
        ({"window": 5000}, 422),
        ({"line": "179.9,0,-179.9,0"}, 422),
        ({"line": "0,89,180,89"}, 422),
    ],
)
def test_a_profile_that_cannot_be_taken_is_refused(client, wrong, status):
    load_stations()
    answer = client.get(PROFILE, LINE | wrong)
    assert (answer.status_code, answer["Content-Type"]) == (status, "application/problem+json")


def test_a_download_goes_into_the_profile_tool_with_only_the_line(client, tmp_path):
    load_stations()
    download = client.get("/api/v1/themes/gravity/download.parquet")
    (path := tmp_path / "gravity.parquet").write_bytes(download.getvalue())
    run_tool("profile", path, tmp_path, {"line": LINE["line"], "line-epsg": 4326})
    anomaly = column(tmp_path / "profile.csv", "anomaly_mgal")
    assert anomaly[anomaly > 0].tolist() == [10, 12, 14, 16]


def test_a_model_is_computed_fitted_and_drawn(client):
    section = section_of(SLAB, density_range_g_cm3=[2, 3])
    section["stations"] = places([(0, 0), (100, 0)], observed_mgal=-0.41936)
    assert post(client, section).json()["computed_mgal"] == pytest.approx([1.258] * 2, abs=1e-3)
    fitted = post(client, section, fit=True).json()
    assert fitted["section"]["bodies"][0]["density_g_cm3"] == pytest.approx(2.57, abs=1e-4)
    assert b"POLYLINE" in post(client, section, "/api/v1/gravity/model.dxf").content
    assert b"<svg" in post(client, section, "/api/v1/gravity/model.svg").content


def test_faulty_and_oversized_models_are_refused(client):
    faulty = post(client, section_of(SLAB[:2]))
    assert list(faulty.json()["errors"]) == ["section.bodies.0.vertices"]
    assert (
        "Nothing is free"
        in post(
            client,
            section_of(SLAB, [(0, 0)]) | {"stations": places([(0, 0), (9, 0)], observed_mgal=1)},
            fit=True,
        ).json()["detail"]
    )
    assert post(client, section_of(SLAB, [(x, 0) for x in range(2001)])).status_code == 422
    # Few vertices, but the ground cuts each edge a thousand times.
    rugged = [(x, -50 - x % 2) for x in range(1000)]
    assert "pairs" in post(client, section_of(SLAB, rugged)).json()["detail"]


def test_computing_is_rationed_for_each_visitor_and_for_all(client, settings, monkeypatch):
    monkeypatch.setattr("api.gravity.budget.PERIOD_S", 10**6)
    monkeypatch.setattr("api.gravity.budget.LEAST_CHARGE_MS", 60_000)
    settings.SIGEOF_VISITOR_COMPUTE_S, settings.SIGEOF_PUBLIC_COMPUTE_S = 100, 150

    def ask(address):
        body = {"section": section_of(SLAB)}
        return client.post(MODEL, body, "application/json", REMOTE_ADDR=address)

    answers = [ask(f"192.0.2.{n}") for n in (1, 1, 1, 2, 3)]
    assert [each.status_code for each in answers] == [200, 200, 429, 200, 429]
    assert int(answers[2]["Retry-After"]) > 0


def test_the_routes_are_in_the_openapi_document(client):
    paths = client.get("/api/v1/schema/").json()["paths"]
    assert "line" in [each["name"] for each in paths[PROFILE]["get"]["parameters"]]
    assert "requestBody" in paths[MODEL]["post"]


def test_a_profile_leaves_out_relative_stations_among_absolute_ones(client):
    rows = [f"{-3.7 + n / 100:.2f},40.4,600,{'0,2' if n % 2 else '-80,'}" for n in range(1, 9)]
    load("gravity", "\n".join(["lon,lat,COORZ,A1,CP", *rows]), epsg=4326)
    found = client.get(PROFILE, {"line": "-3.7,40.4,-3.6,40.4", "method": "projection"}).json()
    assert found["bouguer_mgal"] == [-80] * 4
    assert "Stations of relative gravity left out: 4." in found["warnings"]
