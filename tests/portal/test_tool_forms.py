"""Every tool's page on the desk, sent back as a browser would send it."""

import lxml.html
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from processing.parameters import describe
from processing.registry import all_tools
from tests.people import curator


@pytest.mark.django_db
@pytest.mark.parametrize("slug", all_tools())
def test_an_untouched_form_lacks_only_the_required_parameters(client, slug):
    client.force_login(curator())
    tool, url = all_tools()[slug], f"/admin/tools/{slug}/"
    (form,) = lxml.html.fromstring(client.get(url).text).xpath("//form[@data-upload]")
    files = {each.name: SimpleUploadedFile("a.csv", b"1") for each in tool.inputs}
    answer = client.post(url, dict(form.form_values()) | files)
    faulty = set() if answer.status_code == 302 else set(answer.context["form"].errors)
    assert faulty == {each.name for each in describe(tool.parameters) if each.is_required}
