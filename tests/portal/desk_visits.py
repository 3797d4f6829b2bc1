"""What a curator does in Chromium."""

import io
import re
import zipfile

from playwright.sync_api import expect


def sign_in(page, portal, name="curator", password=None):
    page.goto(f"{portal.url}/admin/")
    page.locator("[name=username]").fill(name)
    page.locator("[name=password]").fill(
        password or (portal.admin_password if name == "admin" else portal.password)
    )
    page.locator("[type=submit]").click()
    expect(page.locator(".desk-cards")).to_be_visible()


def choose_files(page, files):
    """`files` has the text of each by name; for a ZIP, its members in the same way."""
    chosen = [
        {"name": name, "mimeType": "application/octet-stream", "buffer": _content(each)}
        for name, each in files.items()
    ]
    page.locator("input[type=file]").set_input_files(chosen)


def _content(given):
    if isinstance(given, str):
        return given.encode()
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, text in given.items():
            archive.writestr(name, text)
    return stream.getvalue()


def press(page, button):
    """Waits until the job has ended, and the page shows what came of it."""
    before = page.url
    page.locator(f".desk-actions [name={button}]" if button else ".desk-actions button").click()
    page.wait_for_url(lambda url: url != before)
    expect(page.locator("[name=check], #status").first).to_be_visible()
    assert not re.search(r"\s--[a-z]", page.locator("#content").inner_text())


def start_upload(page, portal, files, theme=None):
    page.goto(f"{portal.url}/admin/upload/")
    choose_files(page, files)
    if theme:
        page.locator("#content summary").click()
        page.locator("[name=theme]").select_option(theme)
    press(page, "")


def draft_of(page):
    """The preview of the dataset whose page is open."""
    return page.request.get(re.sub(r"themes/dataset/(\d+)/.*", r"preview/\1/", page.url)).json()
