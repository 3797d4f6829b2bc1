import random

import pytest

from formats.errors import FormatError
from formats.logs.las import Entry, Site, fits_layout, is_las, write_las
from formats.logs.las.header import parse_entry
from formats.logs.las.location import altitude_m, locate
from tests.formats.logs.las.samples import DATA, columns, las_text, only_log, read_text, saved

CLEAN = {"DEPT": [10, 10.5, 11], "GR": [51.5, None, 53.5], "RT": [3.25, 4.5, 5.75]}
WRAPPED = "10.0\n51.5 3.25\n10.5\n-999.25\n4.5\n11.0\n53.5 5.75"
RUNS = """~Version
VERS. 3.0 :
DLM. COMMA :
~Well
NULL. -999.25 :
WELL. S-1 :
~Log_Parameter[1]
BS.MM 450 : Bit size
~Log_Definition[1]
DEPT.M : Depth {F}
CDES. : Core {S}
~Log_Parameter[2]
BS.MM 300 : Bit size
~Log_Definition[2]
DEPT.M : Depth {F}
NMR[1].mV : Echo {AF;0ms}
NMR[2].mV : Echo {AF;5ms}
~Core_Definition
CORET.M : Top
~Core_Data | Core_Definition
545.5
~Log_Data[1] | Log_Definition[1]
1.0,"SANDSTONE, SHALE STREAKS"
2.0,007
3.0,
~Log_Data[2] | Log_Definition[2]
4.0,10,
"""


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        (DATA, ""),
        (DATA.replace(" ", "\t"), ""),
        (DATA.replace(" ", ","), "DLM. COMMA :"),
        (DATA.replace(" ", ", "), ""),
        (DATA.replace(" ", " , "), "DLM. SPACE :"),
        (DATA, "DLM. COMMA :"),
        (DATA.replace(".", ","), ""),
        (DATA.replace(".", ",").replace(" ", ";"), ""),
        (DATA.replace(" ", ",").replace("-999.25", ""), ""),
        (DATA.replace(" ", "\t").replace("-999.25", ""), ""),
        (DATA.replace("-999.25", "-1.#IND"), ""),
        (DATA.replace(" -999.25", "*******"), ""),
        (DATA.replace(" -999.25", "-999.25"), ""),
        (DATA.replace("3.25", "0.325D+01").replace("\n", "\n\n# note\n"), ""),
        (WRAPPED, "WRAP. YES :"),
        (WRAPPED.replace(" ", ","), "WRAP. YES :"),
        (f"DEPT GR RT\n{DATA}", ""),
        (WRAPPED, "WRAP. NO :"),
        (DATA, "WRAP. YES :"),
    ],
)
def test_every_spelling_of_the_data_gives_the_same(tmp_path, data, settings):
    assert columns(only_log(tmp_path, las_text(data, settings=settings)).series) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding_keeps_the_accents(tmp_path, encoding):
    content = las_text(well="WELL. Viñas 1 : Nombre").replace("\n", "\r\n").encode(encoding)
    assert is_las(saved(tmp_path, content))
    assert only_log(tmp_path, content).text("WELL") == "Viñas 1"


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("STRT.M 10.9700: Start (Inicio)", ("STRT", "M", "10.9700", "Start (Inicio)")),
        ('HZCS."UTM 30N": Sistema', ("HZCS", "", "UTM 30N", "Sistema")),
        ("X .M 712547: Coordenadas X", ("X", "M", "712547", "Coordenadas X")),
        ("BSFT[1] .M 0 209: Tramo | BSIZ[1]", ("BSFT[1]", "M", "0 209", "Tramo | BSIZ[1]")),
        ("SRVC. BHC 1:500 :Servicio", ("SRVC", "", "BHC 1:500", "Servicio")),
        ("TIML. 13:45 : Time {hh:mm}", ("TIML", "", "13:45", "Time {hh:mm}")),
        ("RMS.ohm.m 2.32 : Mud: at 20 C", ("RMS", "ohm.m", "2.32", "Mud: at 20 C")),
        ("NULL.-999.25:", ("NULL", "", "-999.25", "")),
        ("WELL.Pozo 3: Nombre", ("WELL", "", "Pozo 3", "Nombre")),
        ("Cond..MS/M : Conductivity", ("Cond.", "MS/M", "", "Conductivity")),
        ("DEPT..1IN : Depth", ("DEPT", ".1IN", "", "Depth")),
    ],
)
def test_header_lines(line, parts):
    assert parse_entry(line) == Entry(*parts)


@pytest.mark.parametrize("version", ["1.2", "2.0"])
@pytest.mark.parametrize("line", ["WELL. WELL: S-1", "WELL. S-1 : WELL"])
def test_the_labels_show_which_side_of_the_colon_the_values_are(tmp_path, version, line):
    assert only_log(tmp_path, las_text(well=line, version=version)).text("WELL") == "S-1"


def test_version_1_2_has_its_values_after_the_colon(tmp_path):
    assert only_log(tmp_path, las_text(well="WELL. POZO: S-1", version="1.2")).text("WELL") == "S-1"


def test_runs_text_curves_arrays_and_other_tables(tmp_path):
    first, second = read_text(tmp_path, RUNS).logs
    assert columns(first.series)["CDES"] == ["SANDSTONE, SHALE STREAKS", "007", None]
    assert columns(second.series) == {"DEPT": [4], "NMR[1]": [10], "NMR[2]": [None]}
    assert [(log.run, log.text("BS")) for log in (first, second)] == [(1, "450"), (2, "300")]
    assert columns(first.tables["core"]) == {"CORET": [545.5]}
    assert not fits_layout(second)


def test_files_joined_end_to_end_keep_their_own_wells(tmp_path):
    las = read_text(tmp_path, las_text() + las_text(well="WELL. S-2 :"))
    assert [log.text("WELL") for log in las.logs] == ["S-1", "S-2"]


def test_the_lithology_block_names_the_codes(tmp_path):
    block = "# 1=no\n#INICIO_LITOLOGIA\n# 0=Margas grises\n# 10=Calizas\n#FIN_LITOLOGIA\n# 2=no"
    assert only_log(tmp_path, las_text(well=block)).lithology == {0: "Margas grises", 10: "Calizas"}


def test_repeated_mnemonics_are_told_apart(tmp_path):
    log = only_log(tmp_path, las_text(curves="DEPT.M :\nGR.API :\nGR.CPS :"))
    assert list(columns(log.series)) == ["DEPT", "GR", "GR_2"]
    assert "GR_2" in log.warnings[0]


def test_a_usual_null_is_real_in_a_curve_that_passes_through_it(tmp_path):
    log = only_log(tmp_path, las_text("1 -998 -999\n2 -999 7\n3 -1000 8"))
    assert columns(log.series)["GR"] == [-998, -999, -1000]
    assert columns(log.series)["RT"] == [None, 7, 8]


def test_a_null_of_zero_spares_the_depth(tmp_path):
    log = only_log(tmp_path, las_text("0 0 1\n1 2 3").replace("-999.25", "0"))
    assert columns(log.series) == {"DEPT": [0, 1], "GR": [None, 2], "RT": [1, 3]}


def test_feet_become_metres_only_for_the_depth_range(tmp_path):
    log = only_log(tmp_path, las_text("100 1\n200 2", "DEPT.FT :\nGR.API :"))
    assert (log.depth.numbers.tolist(), log.depth_m.tolist()) == ([100, 200], [30.48, 60.96])


def test_thousands_are_read_where_a_cell_shows_both_marks(tmp_path):
    log = only_log(tmp_path, las_text("1 2,550.5 1\n2 2,551.0 2"))
    assert columns(log.series)["GR"] == [2550.5, 2551]


def test_a_stop_beyond_the_data_is_said(tmp_path):
    log = only_log(tmp_path, las_text(well="STOP.M 360 :"))
    assert "STOP is 360.0 M, but the data have 11.0 M" in log.warnings[0]


def test_bad_steps_are_all_named_and_left_out(tmp_path):
    las = read_text(tmp_path, las_text(f"{DATA}\n11.5 5O.1 6\n12.0 55\n12.5 56 7"))
    found = sorted((each.line, each.field, each.value) for each in las.problems)
    assert found == [(15, "GR", "5O.1"), (16, "", None)]
    assert columns(las.logs[0].series)["DEPT"] == [10, 10.5, 11, 12.5]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (las_text(WRAPPED.replace("51.5 ", ""), settings="WRAP. YES :"), "wrapped step"),
        (las_text("1 2 3 4\n2 3 4 5"), "hold 4 values, but 3 curves"),
        (las_text("1 2\n2 3\n3 4"), "hold 2 values, but 3 curves"),
        (las_text(""), "no values"),
        (las_text(curves=""), "No section defines"),
        (b"LASF\0\0\0\0", "LiDAR"),
    ],
)
def test_refusals(tmp_path, content, words):
    with pytest.raises(FormatError, match=words):
        read_text(tmp_path, content)


@pytest.mark.parametrize("content", ["", "DEPT,GR\n1,2\n", "~ well, a note\n", b"LASF\0\0\1"])
def test_other_files_are_not_recognised(tmp_path, content):
    assert not is_las(saved(tmp_path, content))


def test_a_mutated_file_gives_a_log_or_a_format_error(tmp_path):
    well = "X.M 712547 :\nY.M 4382286 :\nGDAT. ED50 :\nHZCS. UTM 30N :\nLATI. 39 30 N :\nLONG. -1 :"
    samples = [RUNS, las_text(well=well), las_text(WRAPPED, settings="WRAP. YES :")]
    pieces = [*'~.:,;"#|{}[]-* \n\t\0é²', "", "1e999", "9" * 400, "~A\n", "~C\n", "nan", "1e308"]
    rng, read = random.Random(6), 0
    for _ in range(600):
        text = rng.choice(samples)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 1, 9]) :]
        try:
            logs = read_text(tmp_path, text).logs
        except FormatError:
            continue
        for log in logs:
            read += 1
            assert len({len(each.values) for each in log.series}) == 1
            locate(log), altitude_m(log)
            if fits_layout(log):
                write_las(log, Site(name="S", x_m=1, y_m=2, epsg=25830))
    assert read > 200


@pytest.mark.parametrize(("repeats", "missing"), [(3, 3), (1, 0)])
def test_a_null_that_lost_its_sign_is_missing_where_it_repeats(tmp_path, repeats, missing):
    values = [50, *[999.25] * repeats, 52]
    data = "\n".join(f"{depth} {value}" for depth, value in enumerate(values))
    log = only_log(tmp_path, las_text(data, "DEPT.M :\nGR.GAPI :"))
    assert columns(log.series)["GR"].count(None) == missing


@pytest.mark.parametrize(
    ("declared", "printed"),
    [("-999.25", "-999.2"), ("-999.25", "-999.3"), ("-999.99", "-999.98999")],
)
def test_a_null_that_its_curve_rounds_is_missing(tmp_path, declared, printed):
    text = las_text(DATA.replace("-999.25", printed)).replace("-999.25", declared)
    log = only_log(tmp_path, text)
    assert columns(log.series) == CLEAN
    assert "read as missing in GR" in log.warnings[0]


def test_a_curve_may_pass_through_a_rounded_null(tmp_path):
    log = only_log(tmp_path, las_text("1 -999.1 1\n2 -999.2 1\n3 -999.3 1\n4 -999.4 1"))
    assert None not in columns(log.series)["GR"]


@pytest.mark.parametrize("name", ["I. Res.", "R0.5", "RT:2"])
def test_a_curve_keeps_its_unit_whatever_its_name_holds(tmp_path, name):
    log = only_log(tmp_path, las_text().replace("RT.OHMM", f"{name}.OHMM"))
    assert (log.series[2].name, log.series[2].unit) == (name, "OHMM")


@pytest.mark.parametrize("title", ["~A ", "~A DEPT GR RT\nM API OHMM\n"])
def test_the_data_start_at_the_first_step(tmp_path, title):
    log = only_log(tmp_path, las_text().replace("~A\n", title))
    assert (columns(log.series), log.warnings) == (CLEAN, [])


def test_column_titles_in_another_order_are_reported(tmp_path):
    log = only_log(tmp_path, las_text().replace("~A", "~A Depth RT GR"))
    assert "another order" in log.warnings[0]
