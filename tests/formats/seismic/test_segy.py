import numpy as np
import pytest
import segyio

from formats.errors import FormatError
from formats.seismic import segy
from formats.seismic.segy import file as segy_file
from formats.seismic.segy import summary
from formats.seismic.segy.decimation import decimated
from formats.seismic.segy.positions import find_positions
from formats.source import Source
from tests.formats.seismic_files import northwards, saved, segy_bytes
from tests.shared_data import real_file

SAMPLES = np.arange(30).reshape(3, 10) - 4


def opened(folder, content):
    return segy.open_segy(saved(folder, "a.sgy", content))


def positions(found, in_degrees=False):
    warnings = []
    headers, _samples = found.read(0, found.trace_count)
    kind = find_positions(found, headers, warnings, None, in_degrees)
    return kind and np.column_stack(kind.of_traces(headers)).tolist(), " ".join(warnings)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("code", "kind"),
    [(2, "i4"), (3, "i2"), (5, "f4"), (6, "f8"), (8, "i1"), (9, "i8"), (11, "u2"), (16, "u1")],
)
def test_each_sample_format_is_read_and_rewritten_in_either_byte_order(tmp_path, order, code, kind):
    samples = np.abs(SAMPLES) if kind[0] == "u" else SAMPLES
    found = opened(tmp_path, segy_bytes(samples, order=order, code=code, kind=kind))
    assert np.array_equal(found.read(1, 9)[1], samples[1:])
    segy.rewrite(found, tmp_path / "out.sgy")
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as written:
        assert np.array_equal(written.trace.raw[:], samples)
        assert written.attributes(21)[:].tolist() == [201, 202, 203]


@pytest.mark.parametrize("order", "<>")
def test_ibm_floats_and_three_byte_integers(tmp_path, order):
    ibm = segy_bytes([[0xC276A000, 0x41100000]], order=order, code=1, kind="u4")
    assert opened(tmp_path, ibm).read(0, 1)[1].tolist() == [[-118.625, 1]]
    endian = "big" if order == ">" else "little"
    body = b"".join(each.to_bytes(3, endian, signed=True) for each in (-2, 70_000))
    three = segy_bytes([[0, 0]], order=order, code=7)[:3840] + body
    assert opened(tmp_path, three).read(0, 1)[1].tolist() == [[-2, 70_000]]


@pytest.mark.parametrize(
    "wrong",
    [
        {"binary": [(3221, "H", 0)]},
        {"binary": [(3221, "H", 150)]},  # one such trace would fill the file too
        {"trace": lambda n: [(115, "H", 462)]},
    ],
)
def test_a_wrong_sample_count_gives_way_to_the_size_of_the_file(tmp_path, wrong):
    found = opened(tmp_path, segy_bytes(SAMPLES, **wrong))
    assert (found.trace_count, found.sample_count) == (3, 10)
    assert "fits 10" in found.warnings[0]


@pytest.mark.parametrize(("count", "extra"), [(1, 1), (-1, 1), (7, 0)])
def test_extended_text_headers_are_passed_over(tmp_path, count, extra):
    content = segy_bytes(SAMPLES, binary=[(3505, "h", count)])
    extended = "((SEG: EndText))".ljust(3200).encode("cp037") * extra
    found = opened(tmp_path, content[:3600] + extended + content[3600:])
    assert np.array_equal(found.read(0, 3)[1], SAMPLES)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (segy_bytes(SAMPLES)[:3700], "no whole trace"),
        (segy_bytes(SAMPLES, code=4), "format 4"),
        (segy_bytes(SAMPLES, code=5, kind="i2"), "true length"),
        (segy_bytes(SAMPLES, binary=[(3217, "H", 0)]), "sample interval"),
        (segy_bytes(SAMPLES[:1]) + segy_bytes(np.ones((5, 33)))[3600:], "differ in length"),
        (b"words " * 1000, "not SEG-Y"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_is_refused_with_the_reason(tmp_path, content, words):
    with pytest.raises(FormatError, match=words):
        opened(tmp_path, content)


@pytest.mark.parametrize(
    ("fields", "expected", "words"),
    [
        (
            [(71, "h", -100), (181, "i", 50_000_050), (185, "i", 465_000_000)],
            (500_000.5, 4.65e6),
            "",
        ),
        ([(71, "h", 10), (81, "i", 50_000), (85, "i", 465_000)], (5e5, 4.65e6), ""),
        ([*northwards(0), (81, "i", 500_100), (85, "i", 4_650_000)], (500_050, 4.65e6), ""),
        ([*northwards(0), (71, "h", 82)], (5e5, 4.65e6), "scalar 82"),
        ([*northwards(0), (89, "h", 2)], (5e5, 4.65e6), "cannot be angles"),
        ([(89, "h", 2), (73, "i", -9000), (77, "i", 151_200)], (-2.5, 42), ""),
        ([(89, "h", 4), (73, "i", -3000), (77, "i", 421_500)], (-0.5, 42.25), ""),
        ([(73, "i", 12), (77, "i", 300)], None, "too small"),
    ],
)
def test_positions_follow_their_scalar_and_unit(tmp_path, fields, expected, words):
    found, said = positions(opened(tmp_path, segy_bytes(SAMPLES[:1], trace=lambda n: fields)))
    assert found == (expected and [pytest.approx(expected)])
    assert words in said if words else not said


def test_other_numbers_in_the_bytes_of_the_cdp_position_are_passed_over(tmp_path):
    content = segy_bytes(SAMPLES, trace=lambda n: [*northwards(n), (181, "i", n), (185, "i", 445)])
    assert positions(opened(tmp_path, content))[0][2] == [500_000, 4_650_050]


def test_a_long_file_lists_some_traces_and_measures_all(tmp_path, monkeypatch):
    monkeypatch.setattr(summary, "MAX_LISTED_TRACES", 4)
    monkeypatch.setattr(segy_file, "BLOCK_BYTES", 800)
    samples = np.ones((11, 2))
    samples[1], samples[4, 0] = (-3, 7), np.nan
    found = summary.summarise(opened(tmp_path, segy_bytes(samples)))
    assert found.headers["CDP"].tolist() == [201, 204, 207, 210, 211]
    expected = {"min": -3, "max": 7, "mean": 23 / 21, "rms": (77 / 21) ** 0.5}
    assert found.amplitude == pytest.approx(expected)
    assert "1 samples are not finite" in found.warnings[0]


def test_decimation_keeps_the_peaks_and_lines_up_delayed_traces(tmp_path):
    content = segy_bytes([[1, -5, 2, 3], [1, 2, 9, 4]], trace=lambda n: [(109, "h", 8 * n)])
    found = decimated(opened(tmp_path, content), range(2), range(6), 2, 3, start_ms=0)
    assert found.tolist() == [[-5, 3, 0], [0, 2, 9]]


@pytest.mark.parametrize("seed", range(8))
def test_segyio_reads_a_written_array(tmp_path, seed):
    rng = np.random.default_rng(seed)
    samples = rng.normal(size=rng.integers(1, 60, 2)).astype(np.float32)
    x, y = rng.uniform(-9e5, 9e6, (2, len(samples))).round(2)
    path = tmp_path / "a.sgy"
    segy.write_segy(path, samples, 0.5, text=["C 1 MINE"], x_m=x, y_m=y, delay_ms=-500)
    with segyio.open(path, ignore_geometry=True) as written:
        assert np.array_equal(written.trace.raw[:], samples)
        assert (written.samples[0], written.bin[3217], written.header[0][71]) == (-500, 500, -100)
        assert written.text[0].startswith(b"C 1 MINE ")
        for byte, metres in ((73, x), (85, y), (181, x), (185, y)):
            assert np.array_equal(written.attributes(byte)[:] / 100, metres)
    assert np.array_equal(segy.open_segy(Source.of(path)).read(0, 99)[1], samples)


def test_a_value_that_a_header_cannot_hold_is_refused(tmp_path):
    with pytest.raises(FormatError, match="SourceX"):
        segy.write_segy(tmp_path / "a.sgy", [[0]], 4, text=[], x_m=[3e7], y_m=[0])


def test_traces_can_be_changed_on_the_way(tmp_path):
    def halve(first, headers, samples):
        headers["TotalStaticApplied"] = -12
        return samples / 2

    found = opened(tmp_path, segy_bytes(SAMPLES, code=3, kind="i2"))
    segy.rewrite(found, tmp_path / "out.sgy", change=halve)
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as written:
        assert np.array_equal(written.trace.raw[:], SAMPLES / 2)
        assert written.header[2][103] == -12


def test_the_text_header_has_the_documented_entries():
    names = {"navigation_file": "n.txt", "graphic_file": "g.tif", "segy_file": "s.sgy"}
    lines = segy.text_header(
        epsg=25830, zone=30, line="R 6a", company="IGME", date="1984", survey_name="Ñora", **names
    )
    assert lines[:11] == [
        "C 1 COMPANY/INSTITUTION: IGME",
        "C 2 LINE: R 6a",
        "C 3 DATE: 1984",
        "C 4 MAP PROJ.: UTM",
        "C 5 COORD. UNITS: METERS",
        "C 6 ZONE ID: 30",
        "C 7 NAVIGATION FILE: n.txt",
        "C 8 GRAPHIC FILE: g.tif",
        "C 9 SEG-Y FILE: s.sgy",
        "C10 SURVEY NAME: Nora",
        "C11 SURVEY LINE: R 6a",
    ]
    assert lines[38:] == ["C39 SEG Y REV1", "C40 END TEXTUAL HEADER"]
    assert segy.documented_values(lines)["LINE"] == "R 6a"


@pytest.mark.parametrize(
    ("name", "shape", "sample", "first", "words"),
    [
        ("RIV6.segy", (514, 1151, 4, 0), (575, -113.317215), [533441, 4686733], ""),
        ("31_81_PR.sgy", (534, 1501, 4, 0), (750, -2011.8528), None, ""),
        ("f3-lsb.sgy", (414, 75, 4, 4), (37, -4387), [620197.2, 6074232.9], "462"),
        ("delay-scalar.sgy", (1, 251, 4, 1000), (250, 250), [467093.36, 6557701.67], ""),
        ("ld0042*", (1, 2050, 2, 0), (1025, -1293), [501338, 5152385.5], "scalar 82"),
        ("1.sgy*", (1, 8000, 0.25, -100), (4000, 21), None, "too small"),
        ("00001034*", (1, 2001, 2, 0), (1000, -1.04541905e-11), None, "178 of them"),
    ],
)
def test_real_files(name, shape, sample, first, words):
    (source,) = map(Source.of, real_file("segy").glob(name))
    assert segy.recognises(source)
    found = segy.open_segy(source)
    measured, (places, said) = summary.summarise(found), positions(found)
    assert (
        found.trace_count,
        found.sample_count,
        found.interval_ms,
        measured.delays_ms[0],
    ) == shape
    assert found.read(0, 1)[1][0, sample[0]] == pytest.approx(sample[1], rel=1e-6, abs=0)
    assert (places and places[0]) == first
    said = " ".join([said, *found.warnings, *measured.warnings]).strip()
    assert words in said if words else not said


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("revision", "interval_ms"), [(2, 0.0625), (1, 0.062)])
def test_the_extended_interval_overrides_in_revision_2(tmp_path, order, revision, interval_ms):
    binary = [(3217, "H", 62), (3273, "d", 62.5), (3501, "B", revision)]
    found = opened(tmp_path, segy_bytes(SAMPLES, order=order, binary=binary))
    assert found.interval_ms == interval_ms


def test_an_offset_in_place_of_the_group_does_not_halve_the_position(tmp_path):
    def trace(n):
        return [(73, "i", 440_000), (77, "i", 4_472_000 + n), (81, "i", 150)]

    found = opened(tmp_path, segy_bytes(SAMPLES, trace=trace))
    assert positions(found)[0][0] == [440_000, 4_472_000]
