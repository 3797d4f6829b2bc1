import numpy as np
import pytest
import segyio
from pyproj import Transformer

from ingest.report import RefusedError
from tests.archive import load, records, run_ingest
from tests.formats.seismic_files import northwards, outcomes_of_damage, saved, segy_bytes
from tests.shared_data import real_file
from tests.themes.methods.seismic.files import folder_of, native_files, native_zip
from themes.items import Delivery
from themes.methods.seismic_segy import THEME, resources

pytestmark = pytest.mark.django_db
SLUG = "seismic-segy"
SAMPLES = np.arange(30.0).reshape(5, 6)
PLACED, UNPLACED = segy_bytes(SAMPLES, trace=northwards), segy_bytes(SAMPLES)
PDF3D = b"%PDF-1.7\n<< /Type /3D /Subtype /U3D >>"


def downloaded(client, folder):
    """The source, group and CDP positions of the one section's traces, and its samples."""
    (content,) = (data for name, data in native_files(client, SLUG)[0].items() if ".sgy" in name)
    with segyio.open(saved(folder, "out.sgy", content).path, ignore_geometry=True) as file:
        places = [file.attributes(byte)[:] / 100 for byte in (73, 77, 81, 85, 181, 185)]
        return np.array(places).T, file.trace.raw[:]


def test_a_section_in_galicia_downloads_in_zone_29(client, tmp_path):
    def trace(n):
        return [*northwards(n, 50_000, 4_750_000), (81, "i", 51_000), (85, "i", 4_750_000)]

    load(SLUG, folder_of(tmp_path, {"G1.sgy": segy_bytes(SAMPLES, trace=trace)}), epsg=25830)
    assert sorted(native_files(client, SLUG)[0]) == ["90001_G1_25829.sgy", "90001_G1_25829.txt"]
    places, samples = downloaded(client, tmp_path)
    move = Transformer.from_crs(25830, 25829).transform
    expected = [*move(50_000, 4_750_000), *move(51_000, 4_750_000), *move(50_500, 4_750_000)]
    assert places[0] == pytest.approx(expected, abs=0.006, rel=0)
    assert np.array_equal(samples, SAMPLES)


@pytest.mark.parametrize(
    ("navigation", "north_m", "words"),
    [
        ("CDP,X,Y\n191,500000,4650000\n211,500000,4650200", [100, 110, 120, 130, 140], ""),
        ("CDP,X,Y\n202,500000,4650000\n222,500000,4650200", [-10, 0, 10, 20, 30], "continued"),
        ("191 500000 4650000\n211 500000 4650200", [100, 110, 120, 130, 140], "CDP numbers"),
        ("SP,X,Y\n211,500000,4650200\n191,500000,4650000", [200, 150, 100, 50, 0], "evenly"),
    ],
)
def test_navigation_places_traces_without_coordinates(client, tmp_path, navigation, north_m, words):
    files = {"L1.sgy": UNPLACED, "L1_nav.txt": navigation}
    report = run_ingest(SLUG, folder_of(tmp_path, files), epsg=25830)
    assert (downloaded(client, tmp_path)[0][:, 5] - 4_650_000).tolist() == north_m
    assert words in " ".join(report.warnings) if words else not report.warnings


def test_navigation_wins_over_headers_that_contradict_it(client, tmp_path):
    files = {"L1.sgy": PLACED, "L1.txt": "CDP,X,Y\n201,500200,4650000\n205,500200,4650100"}
    report = run_ingest(SLUG, folder_of(tmp_path, files), epsg=25830)
    assert (downloaded(client, tmp_path)[0][:, ::2] == 500_200).all()
    assert "do not follow" in report.warnings[0]


def test_at_spreads_the_traces_evenly(client, tmp_path):
    load(
        SLUG, folder_of(tmp_path, {"a.sgy": UNPLACED}), epsg=25830, at=(5e5, 4.6e6, 500_400, 4.6e6)
    )
    assert (downloaded(client, tmp_path)[0][:, 4] - 5e5).tolist() == [0, 100, 200, 300, 400]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a.sgy": UNPLACED}, "--at"),
        ({"a.sgy": PLACED}, "Give --epsg"),
        ({"a_25830.sgy": PLACED[:-4]}, "middle of trace 5"),
        ({"a_25830.sgy": PLACED, "b.sgy": "%PDF is a report"}, "b.sgy"),
        ({"a.txt": "SP,X,Y\n1,500000,4650000\n2,500000,4650200"}, "no SEG-Y"),
    ],
)
def test_refusals(tmp_path, files, words):
    with pytest.raises(RefusedError, match=words):
        load(SLUG, folder_of(tmp_path, files))


def test_the_whole_traces_of_a_cut_file_can_be_loaded(client, tmp_path):
    load(SLUG, folder_of(tmp_path, {"a_25830.sgy": PLACED[:-4]}), skip_bad_rows=True)
    assert np.array_equal(downloaded(client, tmp_path)[1], SAMPLES[:4])


def test_the_native_zip_ingests_again(client, tmp_path):
    files = {"00007_L1a_25830.sgy": PLACED, "00007_L1b_25830.sgy": PLACED, "view.pdf": PDF3D}
    first = load(SLUG, folder_of(tmp_path, files))
    before = native_files(client, SLUG)[0]
    assert sorted(before)[:3] == ["00001_view.pdf", "00007_L1a_25830.sgy", "00007_L1a_25830.txt"]
    load(SLUG, saved(tmp_path, "native.zip", native_zip(client, SLUG)).path, replaces=first.pk)
    assert native_files(client, SLUG)[0] == before
    assert [each.values["PDF3D"] for each in records(SLUG)] == ["SI", "SI"]


def test_a_line_has_one_code_in_both_themes(tmp_path):
    table = "LINEA,SP,X,Y\nA,1,5e5,4.6e6\nA,2,5.1e5,4.6e6\nB-1,1,5e5,4.6e6\nB-1,2,5e5,4.7e6\n"
    load("seismic-lines", table, epsg=23030)
    load(SLUG, folder_of(tmp_path, {"b_01.sgy": PLACED, "c.sgy": PLACED}), epsg=25830)
    assert [each.values["COD_LINEA"] for each in records(SLUG)] == [90002, 90003]


def test_samples_are_served_in_pages_and_decimated(client, tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "SAMPLES_A_PAGE", 18)
    dataset = load(SLUG, folder_of(tmp_path, {"a_25830.sgy": PLACED}))
    url = f"/api/v1/themes/{SLUG}/records/{dataset.first_id}"
    first = client.get(f"{url}/traces/").json()
    second = client.get(first["next"]).json()
    assert (first["samples"] + second["samples"], second["next"]) == (SAMPLES.tolist(), None)
    assert (second["cdp"], second["y"]) == ([204, 205], [4_650_075, 4_650_100])
    picture = client.get(f"{url}/section/?first=4&top=3&rows=2").content
    assert np.frombuffer(picture, "<f4").tolist() == [21, 23, 27, 29]
    for wrong in ("traces/?first=6", "traces/?first=3&last=2", "section/?rows=9999"):
        assert client.get(f"{url}/{wrong}").status_code == 400


def test_the_3d_view_holds_the_campaign_s_public_sections_only(tmp_path):
    def add(name, **options):
        load(
            SLUG,
            saved(
                tmp_path, f"{name}_25830.sgy", segy_bytes(SAMPLES, text=name, trace=northwards)
            ).path,
            **options,
        )

    add("own")
    add("draft", publish=False)
    add("elsewhere", campaign=2)
    assert [each.kind for each in THEME.native.plots(records(SLUG)[0])] == ["section"]
    add("sister")
    _section, fence = THEME.native.plots(records(SLUG)[0])
    assert [line["name"] for line in fence.spec["lines"]] == ["own", "sister"]


def test_a_damaged_file_gives_a_section_or_a_problem(tmp_path):
    found = []

    def read(source):
        THEME.native.recognises(source)
        found.append(THEME.native.read(Delivery([source])))
        for item in found[-1].items:
            item.measurements.to_json()

    headers = [*range(3216, 3226), *range(3500, 3506), *range(3668, 3692), *range(3708, 3718)]
    assert outcomes_of_damage(tmp_path, PLACED, read, 100, headers) == {"read"}
    assert any(each.items for each in found)
    assert any(each.problems for each in found)


def test_riv6(client, tmp_path):
    load(SLUG, sorted(real_file("segy").glob("RIV6.*")), epsg=23030)
    (record,) = records(SLUG)
    lon, lat = record.lon_lat
    assert (lon[0], lat[0], len(lon)) == pytest.approx((-2.5954, 42.3303, 514), abs=1e-4)
    assert np.hypot(*np.diff(record.xy)).sum() == pytest.approx(12_349, abs=1)
    amplitude = record.measurements.header["amplitude"]
    assert (amplitude["min"], amplitude["max"]) == pytest.approx((-599.69037, 782.6944))
    files, _readme = native_files(client, SLUG)
    assert sorted(files) == ["90001_RIV6_25830.sgy", "90001_RIV6_25830.txt"]
    places, samples = downloaded(client, tmp_path)
    start = Transformer.from_crs(25830, 4258, always_xy=True).transform(*places[0, 4:])
    assert start == pytest.approx((-2.5954, 42.3303), abs=1e-4)
    assert samples[[0, -1], 575] == pytest.approx([-113.317215, 100.26712])
    last_row = files["90001_RIV6_25830.txt"].splitlines()[-1].split()
    assert [float(each) for each in last_row[2:]] == [493, *places[-1, 4:]]


def test_a_single_trace_keeps_its_own_position(client, tmp_path):
    files = {"a.sgy": segy_bytes(SAMPLES[:1], trace=northwards)}
    report = run_ingest(SLUG, folder_of(tmp_path, files), epsg=25830)
    assert downloaded(client, tmp_path)[0][0, 4:].tolist() == [500_000, 4_650_000]
    assert "one trace" in report.warnings[0]


def test_a_text_header_that_is_not_followed_is_reported(tmp_path):
    files = {"a.sgy": segy_bytes(SAMPLES, trace=northwards, text="C 1 PSDM STACK, UTM ZONE 31")}
    warnings = " ".join(run_ingest(SLUG, folder_of(tmp_path, files), epsg=25830).warnings)
    assert "speaks of depth" in warnings
    assert "says UTM 31, but it was read as EPSG:25830" in warnings
