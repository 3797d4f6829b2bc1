import ast
import json
from pathlib import Path

from django.core.management import call_command
from django.utils import translation

import processing
from processing.figures import LABELS, UNITS, label_of, text_of


def summary_keys():
    """Those that the tools write out in their source."""
    for path in Path(processing.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if not isinstance(node, ast.Assign | ast.AugAssign):
                continue
            for target in getattr(node, "targets", None) or [node.target]:
                if ast.unparse(target).startswith("run.summary"):
                    keys = getattr(node.value, "keys", [getattr(target, "slice", None)])
                    yield from (each.value for each in keys if isinstance(each, ast.Constant))


def test_every_figure_of_every_tool_has_its_words():
    keys = set(summary_keys())
    assert len(keys) > 100
    assert keys - {stem + end for stem in LABELS for end in ("", *UNITS)} == set()


def test_a_figure_reads_in_the_curators_language_with_its_unit():
    assert label_of("cross_validation_median_absolute") == "Cross-validation: median absolute error"
    assert label_of("elevation_factor_mgal_m") == "Elevation factor (mGal/m)"
    with translation.override("es"):
        assert label_of("559_density_g_cm3") == "559: Densidad (g/cm³)"
        assert label_of("misfit S_m") == "S_m: Desajuste"
        assert text_of([1.5, 2]) == "1,5; 2"


def test_the_command_prints_words_and_keeps_the_keys_for_programs(tmp_path, capsys):
    (table := tmp_path / "a.csv").write_text("lon,lat,cota,GRABS\n-3,40,0,1179.83\n")
    call_command("process", "bouguer", table, "--epsg", "4326", "-o", tmp_path / "out")
    assert "Stations with an anomaly: 1\n" in capsys.readouterr().out
    record = json.loads((tmp_path / "out/provenance.json").read_text())
    assert record["summary"]["stations_with_anomaly"] == 1
