import pytest
from django.core.management import CommandError, call_command

from tests import samples
from tests.archive import load
from tests.downloads.opening import features
from themes.registry import all_themes

pytestmark = pytest.mark.django_db


def test_export_takes_filters_and_knows_no_limit(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(vars(all_themes()["flight-points"]), "limit", 1)
    load("flight-points", samples.FLIGHT_POINTS)
    load("flight-points", samples.lattice(5), publish=False)
    output = tmp_path / "out.gpkg"
    call_command("export", "flight-points", "-o", output, "--filter", "bbox=-6.25,37,-5,39")
    assert [each["properties"]["MAG"] for each in features(output)] == [43210.125, -12.5]
    assert capsys.readouterr().out == f"Records written to {output}: 2\n"


def test_excel_parts_are_numbered(tmp_path, monkeypatch):
    monkeypatch.setattr("downloads.writers.excel.MAX_ROWS", 2)
    load("flight-points", samples.FLIGHT_POINTS)
    call_command("export", "flight-points", "--format", "xlsx", "-o", tmp_path / "a.xlsx")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a-part1.xlsx", "a-part2.xlsx"]


def test_standard_output_gets_only_the_data_and_warnings_go_aside(capfd):
    load("gravity", samples.GRAVITY, epsg=23030)
    call_command("export", "gravity", "--format", "csv", "-o", "-")
    printed = capfd.readouterr()
    assert len(printed.out.splitlines()) == 4
    assert "EPSG:1632" in printed.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--format", "tif"], "not offered as tif"),
        (["--format", "csv", "--filter", "box=1"], "box: There is no such parameter"),
        (["--format", "csv", "--filter", "bbox"], "NAME=VALUE"),
        (["--format", "xlsx", "--dialect", "es"], "only to CSV"),
        ([], "--format"),
    ],
)
def test_a_refusal_leaves_no_file(tmp_path, arguments, message):
    with pytest.raises(CommandError, match=message):
        call_command("export", "gravity", "-o", tmp_path / "out", *arguments)
    assert list(tmp_path.iterdir()) == []
