from formats import pdf
from tests.pdfs import pdf_of


def read(tmp_path, content):
    (tmp_path / "a.pdf").write_bytes(content)
    return pdf.read_text(tmp_path / "a.pdf")


def test_every_page_is_read(tmp_path):
    text, is_whole = read(tmp_path, pdf_of("Anomalía", "Peñón"))
    assert (text.split(), is_whole) == (["Anomalía", "Peñón"], True)


def test_a_cut_file_fails_without_raising(tmp_path):
    assert read(tmp_path, pdf_of("Anomalía")[:150]) == ("", False)


def test_a_file_that_takes_too_long_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "WALL_SECONDS", 0)
    assert read(tmp_path, pdf_of("Anomalía")) == ("", False)
