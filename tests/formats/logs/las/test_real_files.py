"""The expected values are those published with the files, and lasio's where it reads them well."""

import lasio
import numpy as np
import pytest

from formats.logs.las import read_las
from formats.logs.las.location import locate
from formats.source import Source
from tests.formats.logs.las.samples import columns
from tests.shared_data import real_file

ABEDUL = "70447_abedul1_bhc_301_10_29en79p.las"
WELLINGTON = "Wellington_KGS-1-32-wDST2_LASv3.las"


def real_log(name):
    las = read_las(Source.of(real_file(f"las/{name}")))
    assert las.problems == []
    (log,) = las.logs
    return log


@pytest.mark.parametrize(
    ("name", "curves", "rows", "first", "last"),
    [
        ("6038187_v1.2.las", 9, 2732, 0.05, 136.6),
        ("1001178549.las", 27, 5, 1783.5, 1784.5),
        ("F03-02.las", 13, 14069, 2153.8647, 9.906),
        ("P-135_out.LAS", 23, 4951, 197.5104, 951.8904),
        (WELLINGTON, 38, 9341, 580.0, 5247.5),
        (ABEDUL, 4, 1910, 10.0, 300.9316),
        ("sample_3.0.las", 15, 3, 1670.0, 1669.75),
        ("sample_wrapped.las", 36, 5, 910.0, 909.5),
        ("encodings_iso88591.las", 8, 3, 1670.0, 1669.75),
        ("comma_decimal_mark.las", 8, 3, 1670.0, 1669.75),
        ("null_policy_runon.las", 7, 5, 7686.0, 7684.0),
        ("data_characters.las", 4, 2, 1500.2435, 1500.3519),
    ],
)
def test_size_and_depths(name, curves, rows, first, last):
    log = real_log(name)
    depth = log.depth.numbers
    assert (len(log.series), len(depth), depth[0], depth[-1]) == (curves, rows, first, last)


@pytest.mark.parametrize(
    "name", ["6038187_v1.2.las", "1001178549.las", "P-135_out.LAS", ABEDUL, "sample_wrapped.las"]
)
def test_every_value_and_unit_agrees_with_lasio(name):
    log, peer = real_log(name), lasio.read(real_file(f"las/{name}"), mnemonic_case="preserve")
    assert [(each.name, each.unit) for each in log.series] == [
        (each.mnemonic, each.unit) for each in peer.curves
    ]
    np.testing.assert_array_equal(np.transpose([each.numbers for each in log.series]), peer.data)
    assert log.text("WELL") == peer.well["WELL"].value


def test_an_undeclared_null_is_missing_and_said():
    log = real_log("F03-02.las")
    gamma = [each for each in columns(log.series)["GR"] if each is not None]
    assert (len(gamma), gamma[0], gamma[-1]) == (13939, 7.30925, 20.182236)
    assert "-9999 is not the declared NULL" in log.warnings[0]


def test_an_odd_filler_is_kept_and_said():
    log = real_log("6038187_v1.2.las")
    assert sum(each is not None for each in columns(log.series)["GAMN"]) == 2691
    assert "GAMN holds -2324.28" in log.warnings[0]


def test_the_log_is_found_among_other_data_sections():
    log = real_log(WELLINGTON)
    values = columns(log.series)
    assert (values["TENS"][0], values["GR"][0]) == (1805.8065, 35.7831)
    assert len(columns(log.tables["tops"])["TOPN"]) == 17
    assert locate(log).projected[:3] == (638021.23, 4130799.98, "EPSG:26714")


def test_values_that_lasio_needs_help_with():
    assert columns(real_log("comma_decimal_mark.las").series)["SFLU"][1] == 123.42
    run_on = columns(real_log("null_policy_runon.las").series)
    assert run_on["C04"][1:4] == [7.02, 7.33, 7.345]
    assert run_on["C05"][1:4] == [101130.188, -19508.961, 116238.453]
    texts = columns(real_log("sample_3.0.las").series)["CDES"]
    assert (texts[0], texts[-1]) == ("DOLOMITE WI/VUGS", "LOST INTERVAL")


def test_a_corrupt_degree_sign_is_read_and_a_local_grid_is_not():
    point = locate(real_log("P-135_out.LAS")).geographic
    assert point[:2] == pytest.approx((-64.014263, 45.657366), abs=1e-6)
    assert locate(real_log(ABEDUL)).geographic is None
