import json
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pytest

from formats.errors import FormatError
from formats.source import Source
from formats.timeseries.loggers import read_logger_files
from ingest.inspection.files import inspect
from tests.formats.timeseries import samples
from tests.shared_data import real_file
from themes.columns.options import InputOptions

BANDS = {
    1: {"ex": np.arange(256), "hy": -np.arange(256)},
    3: {"ex": np.full(128, 7), "hy": np.full(128, -32768)},
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="recording.dat"):
        (tmp_path / name).write_bytes(content)
        return read_logger_files([Source.of(tmp_path / name)])

    return read


@pytest.mark.parametrize(("number", "channel"), [(0, "Ex"), (2, "Hx")])
def test_real_files_match_their_conversions(number, channel):
    path = real_file(f"ats/084_V01_C0{number}_R001_T{channel}_BL_2S.ats")
    converted = real_file(f"ats/084_ADU-07_C00{number}_R001_T{channel}_2s.atss")
    about = json.loads(converted.with_suffix(".json").read_text())
    (trace,) = read_logger_files([Source.of(path)])
    values = trace.samples * trace.scale / (trace.dipole_m / 1000 if channel == "Ex" else 1)
    np.testing.assert_allclose(values, np.fromfile(converted, "<f8"), rtol=1e-12)
    start = datetime.fromtimestamp(trace.start_s, UTC)
    assert (f"{start:%F}", f"{start:%T}", trace.rate_hz) == (about["date"], about["time"], 0.5)
    assert trace.chopper is True
    assert (trace.sensor_serial or 0) == about["sensor_calibration"]["serial"]
    place = [about[each] for each in ("longitude", "latitude", "elevation")]
    assert [trace.longitude, trace.latitude, trace.elevation_m] == pytest.approx(place, abs=1e-9)
    found = inspect([path], InputOptions())
    assert (found.format, found.theme, found.count) == ("ats", "mt", 31716)
    assert (found.lon, found.lat) == pytest.approx(place[:2])
    column = found.columns[channel]
    assert (column["unit"], column["first"]) == (about["units"], pytest.approx(values[0]))


def test_the_electrodes_give_length_and_azimuth(read):
    (trace,) = read(samples.ats("Ey", [1, -2], ends_m=(15, -20, 0, -15, 20, 0)))
    assert (trace.dipole_m, trace.azimuth_deg) == pytest.approx((50, 126.87), abs=0.01)
    assert (trace.longitude, trace.latitude, trace.elevation_m) == (-3.5, 40.25, 650)


@pytest.mark.parametrize("name", ["024c01yb.ATS", "024_V01_C03_R001_THy_BL_128H.ats"])
def test_either_naming_scheme_stands_in_for_a_blank_channel(read, name):
    assert read(samples.ats("", [1, 2]), name)[0].channel == "hy"
    (trace,) = read(samples.ats("Hx", [1, 2]), name)
    assert trace.channel == "hx"
    assert "named as hy" in trace.warnings[0]


@pytest.mark.parametrize("sign", [1, -1])
def test_an_embedded_calibration_lies_before_the_samples(read, sign):
    table = [(1, 5, sign * 76), (0.1, 50, sign * 88)]
    (trace,) = read(samples.ats("Hx", [5, 6, 7], table=table, version=73, chopper=0))
    assert (trace.samples.tolist(), trace.chopper) == ([5, 6, 7], None)
    expected = [20 * np.exp(1j * np.radians(88)), 200 * np.exp(1j * np.radians(76))]
    assert trace.response.mv_per_nt == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (samples.ats("Ex", range(100))[:-10], "a.ats", "holds 97 of its 100 samples"),
        (samples.ats("Ex", range(100))[:500], "a.ats", "within its header"),
        (samples.ats("Ex", [1], rate_hz=0), "a.ats", "sample rate"),
        (samples.ats("Ex", [1], version=1080), "a.ats", "Sliced"),
        (b"plain words", "a.ats", "does not begin with an ATS header"),
        (samples.mms03e(BANDS)[:-1], "a.03E", "Band 3 lies outside"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_damaged_file_is_refused(read, content, name, words):
    with pytest.raises(FormatError, match=words):
        read(content, name)


def test_03e_bands_follow_their_addresses(read, tmp_path):
    traces = read(samples.mms03e(BANDS, gains={"ex": 4}), "s12.03E")
    assert [(e.band, e.channel, e.samples[-1] * e.scale) for e in traces] == [
        (1, "ex", 255 / 4),
        (1, "hy", -255),
        (3, "ex", 7 / 4),
        (3, "hy", -32768),
    ]
    assert traces[0].start_s == datetime(1994, 5, 31, 14, tzinfo=UTC).timestamp()
    assert (traces[0].dipole_m, traces[0].warnings) == (50, [])
    found = inspect([tmp_path / "s12.03E"], InputOptions())
    assert (found.format, found.theme, found.count) == ("03e", "mt", 384)
    assert (found.lon, found.lat, list(found.columns)) == (-3.5, 40.25, ["Ex", "Hy"])


def test_a_longitude_without_a_sign_is_not_taken_silently(read):
    trace = read(samples.mms03e(BANDS, longitude="003°30'00\""))[0]
    assert trace.longitude == 3.5
    assert "no sign" in trace.warnings[0]


@pytest.mark.parametrize("kind", ["ats", "03e"])
def test_any_damage_to_a_header_gives_data_or_a_refusal(read, kind):
    table = [(1, 5, 76), (2, 3, 60)]
    whole = samples.mms03e(BANDS) if kind == "03e" else samples.ats("Hx", range(50), table=table)
    random, read_count = np.random.default_rng(0), 0
    for _ in range(300):
        content = np.frombuffer(whole, np.uint8).copy()
        content[random.integers(0, 1088, 12)] = random.integers(0, 256, 12)
        with suppress(FormatError):
            read_count += bool(read(content.tobytes(), f"a.{kind}"))
    assert 0 < read_count < 300
