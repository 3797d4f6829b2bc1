import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from formats.containers.unpacking import gather, unpack
from formats.errors import FormatError
from formats.limits import Limits
from tests.formats.table_files import saved

DATA = b"x,g\n" + b"".join(b"%d,2\n" % number for number in range(300))


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return stream.getvalue()


@pytest.fixture
def unpacked(tmp_path, monkeypatch):
    def run(content, name="in.zip", **limits):
        monkeypatch.setattr("formats.limits._limits", Limits(**limits))
        return unpack([saved(tmp_path, content, name)], tmp_path / "work")

    return run


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("xz", lzma), ("bz2", bz2)])
def test_a_compressed_file_gives_its_content(unpacked, suffix, module):
    (file,) = unpacked(module.compress(DATA), f"a.csv.{suffix}")
    assert (file.name, file.path.read_bytes()) == ("a.csv", DATA)


def test_nested_archives_keep_their_names_and_lose_their_litter(unpacked):
    inner = gzip.compress(tarred({"año/a.csv": DATA}))
    (file,) = unpacked(zipped({"d/b.tgz": inner, "__MACOSX/._b": b"x", "d/Thumbs.db": b"x"}))
    assert (file.name, file.path.read_bytes()) == ("in.zip/d/b.tgz/año/a.csv", DATA)


def test_companions_are_found_in_their_own_folder(unpacked):
    shape, _other, own = unpacked(zipped({"a/s.shp": b"1", "b/s.prj": b"2", "a/S.PRJ": b"3"}))
    assert shape.companion(".prj") == own
    assert shape.path.with_suffix(".prj").read_bytes() == b"3"


def test_member_names_cannot_leave_the_work_folder(unpacked, tmp_path):
    files = unpacked(zipped({"../a.csv": DATA, "..\\b.csv": DATA}))
    assert [file.name for file in files] == ["in.zip/a.csv", "in.zip/b.csv"]
    assert all(file.path.resolve().is_relative_to(tmp_path / "work") for file in files)


def test_a_workbook_is_not_unpacked(unpacked):
    assert [file.name for file in unpacked(zipped({"[Content_Types].xml": b""}))] == ["in.zip"]


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, zipped, tarred])
def test_a_cut_off_archive_is_refused(unpacked, pack):
    content = pack({"a": DATA} if pack in (zipped, tarred) else DATA)
    with pytest.raises(FormatError, match="damaged or cut short"):
        unpacked(content[: min(len(content) - 9, 1000)])


@pytest.mark.parametrize("limit", [{"unpacked_bytes": 500}, {"members": 1}, {"nesting": 1}])
def test_limits_stop_an_archive(unpacked, limit):
    with pytest.raises(FormatError, match="over the limit"):
        unpacked(zipped({"a.gz": gzip.compress(DATA)}), **limit)


def test_an_empty_archive_is_refused(unpacked):
    with pytest.raises(FormatError, match="no files"):
        unpacked(zipped({}))


def test_a_folder_gives_each_file_once(tmp_path):
    (tmp_path / "survey/day1").mkdir(parents=True)
    path = saved(tmp_path / "survey/day1", DATA, "a.csv").path
    assert [file.name for file in gather([tmp_path / "survey", path])] == ["survey/day1/a.csv"]


def test_all_missing_paths_are_reported_together(tmp_path):
    with pytest.raises(FormatError) as refusal:
        gather([tmp_path / "a", tmp_path / "b"])
    assert len(refusal.value.problems) == 2
