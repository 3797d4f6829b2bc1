"""What a user typed stays text: in headers, in file names, and in the lines of native files."""

import re
from dataclasses import replace
from email.message import Message
from pathlib import PurePosixPath

import pytest

from sigeof.demo.loading import all_campaigns
from tests.archive import load
from tests.downloads.opening import saved, unzipped
from tests.people import curator, signed_in
from themes.fields import Kind
from themes.models import Campaign, RecordFile
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

BREAKS = 'a\r\n>END\n~A\r/END\x0c\x85\u2028"\t;,b'
NAME = '../..\\<script>"\r\nSet-Cookie: a=b\x85\u2028\u202e' + "ñ" * 300 + ".html"
NATIVE = [slug for slug, theme in all_themes().items() if theme.native]
CODED = {"DISPOSIT"}  # its value chooses the layout


def demo_dataset(slug, folder):
    demo = next(each for each in all_campaigns() if each.theme == slug)
    (folder := folder / slug).mkdir()
    demo.write(folder, replace(demo.site, count=1))
    return load(slug, folder, epsg=demo.site.epsg)


def type_everywhere(dataset, text):
    fields = [each for each in dataset.theme.stored_fields if each.kind is Kind.TEXT]
    values = {each.column: text for each in fields if each.name not in CODED}
    dataset.theme.model.objects.update(**values)
    Campaign.objects.update(name=text, title=text, client=text, contractor=text, licence=text)


def is_harmless(name):
    parts = name.split("/")
    fits = all(0 < len(each.encode()) <= 255 and each.strip(".") for each in parts)
    return fits and name.isprintable() and not re.search(r'[\\<>:"|?*]', name)


def line_counts(members):
    """Of text files. A table is left out, since its quotes may hold line ends."""
    suffixes = {name: PurePosixPath(name).suffix for name in members}
    return sorted(
        (suffixes[name], len(content.splitlines()))
        for name, content in members.items()
        if name != "README.txt" and suffixes[name] not in (".csv", ".sgy", ".tif")
    )


@pytest.mark.parametrize("slug", NATIVE)
def test_text_breaks_no_line_and_no_name_in_a_download(slug, tmp_path):
    dataset = demo_dataset(slug, tmp_path)
    type_everywhere(dataset, "plain words of some length")
    plain = unzipped(saved(tmp_path, slug, "native.zip"))
    type_everywhere(dataset, BREAKS)
    broken = unzipped(saved(tmp_path, slug, "native.zip"))
    assert line_counts(broken) == line_counts(plain) != []
    for name, content in broken.items():
        if name.endswith(".sgy"):
            assert content[:3200].decode("cp037").isprintable()

    RecordFile.objects.update(name=NAME)
    names = [*broken, *unzipped(saved(tmp_path, slug, "original.zip"))]
    assert [each for each in names if not is_harmless(each)] == []


def test_a_stored_file_is_an_attachment_that_no_browser_runs(tmp_path, client):
    dataset = demo_dataset("ves", tmp_path)
    RecordFile.objects.update(name=NAME)
    dataset.files.update(name=NAME)
    file = f"records/{dataset.first_id}/files/{RecordFile.objects.first().pk}/"
    desk, preview = signed_in(curator()), f"/admin/preview/{dataset.pk}/"
    for response in (
        client.get(f"/api/v1/themes/ves/{file}"),
        client.get(f"/api/v1/themes/ves/{file}", headers={"Range": "bytes=0-9"}),
        desk.get(preview + file),
        desk.get(f"{preview}sources/{dataset.files.first().pk}/"),
    ):
        assert response.getvalue()
        assert response["Content-Type"] == "application/octet-stream"
        assert response["X-Content-Type-Options"] == "nosniff"
        header = Message()
        header["Content-Disposition"] = response["Content-Disposition"]
        assert header.get_content_disposition() == "attachment"
        assert is_harmless(name := header.get_filename())
        assert name.endswith("ñ.html")


def test_markup_in_a_name_stays_text_on_the_pages(tmp_path, client):
    dataset = demo_dataset("ves", tmp_path)
    type_everywhere(dataset, "</script><marquee>")
    RecordFile.objects.update(name="<marquee>")
    dataset.files.update(name="<marquee>")
    desk = signed_in(curator())
    for response in (
        *map(client.get, ("/campaigns/", "/campaigns/1/", f"/themes/ves/{dataset.first_id}/")),
        desk.get("/admin/themes/dataset/"),
        desk.get(f"/admin/themes/dataset/{dataset.pk}/change/"),
    ):
        assert b"&lt;marquee&gt;" in response.content
        assert b"<marquee" not in response.content
