"""Field instruments' own files, given to the tools with no option."""

from pathlib import Path

import pytest

from formats.detect import read_tables
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from tests.processing.running import read_csv, run_tool

DUMPS = Path(__file__).parent / "dumps"


def edited(folder, name, old, new):
    (path := folder / name).write_text((DUMPS / name).read_text().replace(old, new))
    return read_tables(Source.of(path), ReadOptions())[0]


def test_a_gem_rover_is_corrected_by_its_base(tmp_path):
    run_tool(
        "ground-mag", DUMPS / "gem_rover.txt", tmp_path, inputs={"base": DUMPS / "gem_base.txt"}
    )
    rows = read_csv(tmp_path / "anomaly.csv")
    # The base rises 1 nT a minute, and is at its mean one second earlier.
    assert float(rows[1]["total_nt"]) == pytest.approx(45011.25 - 1 / 60, abs=1e-3)


@pytest.mark.parametrize(("zone", "epsg"), [("30T", 32630), ("30S", 32630), ("19H", 32719)])
def test_the_letter_of_a_gem_zone_is_a_band(tmp_path, zone, epsg):
    assert edited(tmp_path, "gem_rover.txt", "30T", zone).crs == f"EPSG:{epsg}"


def test_an_observatorys_components_give_its_total_field(tmp_path):
    (table,) = read_tables(Source.of(DUMPS / "iaga_xyzg.min"), ReadOptions())
    assert next(table.batches()).cells["F"][2].as_py() == pytest.approx(44417.05 - 0.10, abs=0.01)
    base = {"base": DUMPS / "iaga_xyzg.min"}
    run_tool("ground-mag", DUMPS / "iaga_readings.csv", tmp_path, inputs=base)
    first, second = (float(row["total_nt"]) for row in read_csv(tmp_path / "anomaly.csv"))
    assert second - first == pytest.approx(10 - 6 * 26015 / 44419, abs=0.02)


def test_a_declination_is_no_component(tmp_path):
    table = edited(tmp_path, "iaga_xyzg.min", "DMOX      DMOY", "DMOH      DMOD")
    assert next(table.batches()).cells["F"][2].as_py() == pytest.approx(44414.23 - 0.10, abs=0.01)


def test_a_short_header_is_blamed_only_for_what_it_lacks(tmp_path):
    warnings = " ".join(
        run_tool("gravity-loop", DUMPS / "cg5_short_header.txt", tmp_path)["warnings"]
    )
    assert ("Tide Correction" in warnings, "UTC" in warnings) == (True, False)


@pytest.mark.parametrize(
    ("tool", "file", "maker"),
    [("ground-mag", "g858.stn", "Geometrics"), ("gravity-loop", "gravity_burris.txt", "Burris")],
)
def test_a_dump_that_is_not_read_is_refused_by_name(tmp_path, tool, file, maker):
    with pytest.raises(FormatError, match=maker):
        run_tool(tool, DUMPS / file, tmp_path)
