"""The client against the running portal, with the demo's valley moved out to sea."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import geopandas
import pytest
import shapely

from sigeof_client import DataChangedError, Portal, PortalError, PortalWarning
from tests.client.offshore import CHANGING, COUNT, GRID

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def served(running_portal):
    running_portal.run("shell", "-c", "from tests.client.offshore import publish; publish()")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        yield running_portal


@pytest.fixture
def portal(served, tmp_path):
    return Portal(served.url, cache=tmp_path / "cache", progress=False)


def test_the_manuals_examples_run(served, tmp_path, monkeypatch, capsys):
    manual = (ROOT / "docs/client.md").read_text()
    moved = manual.replace("4_15", "3_95").replace("37.53", "35.72").replace("37.57", "35.77")
    monkeypatch.setenv("SIGEOF", served.url)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    found = {}
    with pytest.warns(PortalWarning, match="synthetic"):
        exec("\n".join(re.findall(r"```python\n(.*?)```", moved, re.DOTALL)), found)
    stations, readings = found["stations"], found["readings"]
    assert (len(stations), stations.crs, stations.attrs["units"]["A1"]) == (41 * 13, 4326, "mGal")
    assert float(found["low"].x) == pytest.approx(524_000, abs=200)  # the valley's axis
    assert set(readings.ID) == set(found["models"].ID) == set(found["sites"].ID)
    assert readings.attrs["units"]["SPACING"] == "m"
    assert found["log"].curves[0].unit.lower() == "m"
    assert "ves_readings" in set(geopandas.list_layers("soundings.gpkg").name)
    with zipfile.ZipFile("licence.zip") as dossier:
        assert {".gpkg", ".pdf", ".tif"} < {Path(name).suffix for name in dossier.namelist()}
    assert re.search(r"as_of=.*CC0", capsys.readouterr().out, re.DOTALL)


def test_a_selection_over_the_limit_comes_whole_and_then_from_the_cache(served, tmp_path):
    stages = []
    told = Portal(served.url, cache=tmp_path / "cache", progress=lambda *now: stages.append(now[0]))
    samples = told.select("petrophysics", near=(6.05, 38.05, 20_000)).records()
    assert list(samples.DR) == [2 + n / 1e5 for n in range(COUNT)]
    assert samples.geometry[102].coords[0] == (6.001, 38.001)
    assert any(each.startswith("Downloading") for each in stages)
    stages.clear()
    assert told.select("petrophysics", near=(6.05, 38.05, 20_000)).records().equals(samples)
    assert not any(stages)
    (kept,) = (tmp_path / "cache").iterdir()
    kept.write_bytes(kept.read_bytes()[:-100])
    assert told.select("petrophysics", near=(6.05, 38.05, 20_000)).records().equals(samples)


def test_a_publication_changes_no_selection_and_a_withdrawal_is_never_hidden(
    portal, served, tmp_path
):
    before = portal.select("gravity", campaign=CHANGING)
    (first,) = before.citation.datasets
    (tmp_path / "new.csv").write_text("lon,lat,A1\n6,39,7\n6.1,39,8\n")
    served.run(
        "ingest",
        "gravity",
        tmp_path / "new.csv",
        "--replaces",
        first["id"],
        "--epsg",
        4326,
        "--publish",
    )
    after = portal.select("gravity", campaign=CHANGING)
    assert (list(before.records().A1), list(after.records().A1)) == ([1, 2], [7, 8])
    served.run("withdraw", after.citation.datasets[0]["id"], "--reason", "Wrong base")
    with pytest.raises(DataChangedError, match="had 2 records"):
        after.records()


def test_a_stored_grid_comes_as_it_is(portal):
    selection = portal.select("mag-grids", campaign=GRID)
    potassium = selection.grid("POT")
    assert (potassium.units, potassium.rio.crs.to_epsg()) == ("%", 25831)
    assert potassium.sel(x=700_200, y=4_000_100) == 0.5
    with pytest.raises(PortalError, match="one of: MAG, POT"):
        selection.grid("URA")


def test_the_portals_refusals_reach_the_user_in_their_language(portal, served):
    with pytest.raises(PortalError, match="A2: There is no such parameter") as refusal:
        portal.select("gravity", A2=1)
    assert (refusal.value.status, list(refusal.value.problem["errors"])) == (400, ["A2"])
    with pytest.raises(PortalError, match="El contorno"):
        Portal(served.url, language="es").counts(shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]))
    nothing = portal.select("gravity", (-30, 10, -29, 11))
    assert (nothing.count, len(nothing.records()), "A1" in nothing.records()) == (0, 0, True)
    with pytest.raises(PortalError, match="holds no records"):
        nothing.grid()
    assert portal.fields("gravity").unit["A1"] == "mGal"
    assert "A1" in portal.themes().grid_values["gravity"]


def test_it_imports_nothing_of_the_portal():
    code = "import sys, sigeof_client; assert not {'django', 'formats'} & {*sys.modules}"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT / "client/src", check=True)
