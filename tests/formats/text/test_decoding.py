import pytest

from formats.errors import FormatError
from formats.text import decoding
from formats.text.decoding import head_text, read_lines
from tests.formats.table_files import saved

LINES = ["Estación;Peñón €", "", "1;2"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends_give_the_same_lines(tmp_path, monkeypatch, encoding, end):
    monkeypatch.setattr(decoding, "CHUNK_BYTES", 3)
    assert read_lines(saved(tmp_path, end.join(LINES).encode(encoding))) == LINES


def test_one_late_accent_decides_the_encoding(tmp_path):
    assert read_lines(saved(tmp_path, b"1\n" * 10_000 + b"Le\xf3n"))[-1] == "León"


def test_utf8_and_windows_text_joined_together_both_survive(tmp_path):
    content = "Cariño\n".encode() + "León €".encode("cp1252")
    assert read_lines(saved(tmp_path, content)) == ["Cariño", "León €"]


def test_marks_left_by_joining_files_are_dropped(tmp_path):
    assert read_lines(saved(tmp_path, "\ufeffa\n\x1a\ufeffb\n\x1a")) == ["a", "b"]


def test_a_requested_encoding_is_used(tmp_path):
    assert read_lines(saved(tmp_path, "León".encode("cp850")), "cp850") == ["León"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "klingon", "base64"])
def test_an_encoding_that_does_not_fit_is_refused(tmp_path, encoding):
    with pytest.raises(FormatError, match="--encoding"):
        read_lines(saved(tmp_path, b"a\nLe\xf3n\n"), encoding)


def test_binary_data_is_refused_with_its_line(tmp_path):
    assert head_text(saved(tmp_path, bytes(range(256)))) == ""
    with pytest.raises(FormatError, match=r"line 50001.*binary"):
        read_lines(saved(tmp_path, b"1\n" * 50_000 + bytes(9)))
