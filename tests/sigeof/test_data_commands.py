import json

import pytest
from django.core.management import call_command

from tests.running import sigeof
from tests.shared_data import real_file

STATIONS = (
    "Cota (m);X;Y;g (mGal);Nota\n650,5;440598;4472390;979950;a\n-999999;440700;4472400;979951;b\n"
)


@pytest.fixture
def stations(tmp_path):
    (tmp_path / "a.csv").write_text(STATIONS)
    return str(tmp_path / "a.csv")


def inspected(capsys, *arguments):
    call_command("inspect", *map(str, arguments), "--json")
    return json.loads(capsys.readouterr().out)


def test_inspect_describes_columns_without_their_nulls(stations, capsys):
    found = inspected(capsys, stations, "--epsg", 25830)
    assert (found["format"], found["theme"], found["count"]) == ("csv", "gravity", 2)
    assert (found["lon"], found["lat"]) == pytest.approx((-3.7, 40.4), abs=1e-5)
    ends = dict.fromkeys(["min", "max", "first", "last"], 650.5)
    assert found["columns"]["Cota (m)"] == {"unit": "m", "count": 1, **ends}
    assert (found["columns"]["Nota"]["last"], found["columns"]["Nota"]["max"]) == ("b", None)


def test_inspect_guesses_no_crs(stations, capsys):
    found = inspected(capsys, stations)
    assert (found["lon"], found["count"]) == (None, 2)
    assert any("--epsg" in each for each in found["warnings"])


def test_inspect_leaves_out_an_undeclared_null(capsys):
    found = inspected(capsys, real_file("airborne/WI_Magnetics.csv"))
    assert (found["theme"], found["columns"]["Base_Mag"]["count"]) == ("flight-points", 6785 - 6272)


def test_inspect_starts_no_database(stations, tmp_path):
    done = sigeof(tmp_path / "home", "inspect", stations, "--at", "-3.7,40.4")
    assert (done.returncode, (tmp_path / "home").exists()) == (0, False)
    assert "gravity" in done.stdout


@pytest.mark.django_db
def test_ingest_refuses_with_a_report_and_a_status(stations, capsys):
    with pytest.raises(SystemExit) as stopped:
        call_command("ingest", "gravity", stations, "--campaign", "1", "--json")
    assert stopped.value.code == 1
    assert "--epsg" in json.loads(capsys.readouterr().out)["errors"][0]["remedy"]
    call_command("ingest", "gravity", stations, "--campaign", "1", "--epsg", "25830")
    assert "Unused columns: Nota" in capsys.readouterr().out
