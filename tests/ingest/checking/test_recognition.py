import pytest

from formats.errors import FormatError
from ingest.checking.recognition import likeliest_theme
from ingest.inspection.files import inspect
from ingest.report import RefusedError
from tests.archive import run_ingest
from tests.formats.binary_files import dlis, lis
from tests.formats.instrument_files import BURRIS, UNREAD, sting, syscal, tem_fast
from tests.formats.sounding_files import saved
from tests.formats.transfer_function_files import emtf_xml, j_file, z_file
from tests.processing.running import read_csv, run_tool
from tests.samples import TABLES
from themes.columns.options import InputOptions
from themes.registry import all_themes

OPTIONS = InputOptions(epsg=25830)
PLACE = "440598,4472390"


def theme_of(folder, *contents):
    sources = [saved(folder, f"{number}.txt", each) for number, each in enumerate(contents)]
    return likeliest_theme(sources, OPTIONS).slug


@pytest.mark.parametrize(
    ("slug", "contents"),
    [
        ("ert", [syscal(), syscal(delimiter=","), sting()]),
        ("mt", [z_file(), emtf_xml(), j_file()]),
        ("well-logs", [dlis(), lis()]),
        ("tem", [tem_fast()]),
        ("gravity", [TABLES["gravity"], f"X,Y,A1,Densidad\n{PLACE},-90,2.67\n"]),
        ("flight-points", [TABLES["flight-points"], f"X,Y,TMI\n{PLACE},45000\n"]),
        (
            "petrophysics",
            [f"X,Y,DA,Porosidad,Vp (m/s)\n{PLACE},2.6,4,4810\n"],
        ),
        ("ves", ["AB/2,Resistividad\n1,50\n2,60\n4,70\n"]),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_of_one_theme_raises_no_question(tmp_path, slug, contents):
    assert {theme_of(tmp_path, each) for each in contents} == {slug}


def test_a_table_of_positions_does_not_outweigh_its_soundings(tmp_path):
    assert theme_of(tmp_path, tem_fast(), f"name,X,Y,Densidad\nP1,{PLACE},2.1\n") == "tem"


def test_a_close_result_is_a_question_that_a_theme_answers(tmp_path):
    both = f"X,Y,Bouguer,TMI\n{PLACE},-90,45000\n"
    with pytest.raises(FormatError, match=r"flight-points, gravity\. Choose one"):
        theme_of(tmp_path, both)
    assert "several themes" in inspect([tmp_path / "0.txt"], OPTIONS).warnings[0]
    chosen = inspect([tmp_path / "0.txt"], OPTIONS, all_themes()["gravity"])
    assert (chosen.theme, "several themes" in str(chosen.warnings)) == ("gravity", False)
    with pytest.raises(FormatError, match="tem, ert"):
        theme_of(tmp_path, tem_fast(), sting())


@pytest.mark.parametrize("name", UNREAD)
def test_a_format_that_is_not_read_is_named_with_its_way_on(tmp_path, name):
    content, kind, export = UNREAD[name]
    with pytest.raises(FormatError, match=f"{kind}.*not read.*{export}"):
        inspect([saved(tmp_path, name, content)], OPTIONS)


@pytest.mark.django_db
def test_no_theme_takes_such_a_file(tmp_path):
    paths = [saved(tmp_path, name, each[0]).path for name, each in UNREAD.items()]
    for slug in all_themes():
        with pytest.raises(RefusedError) as refusal:
            run_ingest(slug, paths, dry_run=True, epsg=25830)
        report = refusal.value.report
        said = {each.file: str(each) for each in (*report.errors, *report.bad_rows)}
        assert all(export in said[name] for name, (_content, _kind, export) in UNREAD.items())


def test_the_tools_take_the_tables_that_are_advised_for_dumps(tmp_path):
    rows = [" ".join(line.split()[n] for n in (0, 3, 4, 5)) for line in BURRIS.splitlines()]
    sheet = saved(tmp_path, "a.txt", "\n".join(["STATION DATE TIME READING", *rows]))
    run_tool("gravity-loop", sheet.path, tmp_path / "a", {"constant": 1})
    gravity = [float(row["GRABS"]) for row in read_csv(tmp_path / "a" / "stations.csv")]
    assert gravity[1] - gravity[0] == pytest.approx(2.157, abs=1e-3)
    table = saved(tmp_path, "b.dat", "X Y READING TIME DATE\n0 5 45013.3 10:00:01.50 05/13/22\n")
    run_tool("ground-mag", table.path, tmp_path / "b", {"local": True})
    assert read_csv(tmp_path / "b" / "anomaly.csv")[0]["total_nt"] == "45013.3"
