"""Playwright on the system's Chromium."""

import re
import shutil

import pytest

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")
# Only WebGL goes through the simulated GPU: drawing whole pages on it costs twice the time.
SOFTWARE_WEBGL = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
]
OTHER_HOSTS = re.compile(r"^(https?|wss?)://(?!(127\.0\.0\.1|localhost)[:/])")
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")  # no longer: while it runs, Django takes the thread for async
def browser():
    from playwright.sync_api import expect, sync_playwright

    program = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    assert program, "Chromium is not installed. scripts/test installs it."
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=program, args=SOFTWARE_WEBGL)


@pytest.fixture
def page_faults():
    """What went wrong in the page. A test that provokes a refusal removes what it expects."""
    return []


@pytest.fixture
def page(browser, page_faults):
    """A fresh visitor. A console error or a request to another host fails the test."""

    def block(route):
        page_faults.append(f"Request to another host: {route.request.url}")
        route.abort()

    def note(message):
        if message.type == "error":
            page_faults.append(f"{message.text} ({message.location['url']})")

    with browser.new_context(
        locale="en-GB",
        viewport={"width": 1280, "height": 800},
        permissions=["clipboard-read", "clipboard-write"],
    ) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(OTHER_HOSTS, block)
        context.on("console", note)
        context.on("weberror", lambda event: page_faults.append(str(event.error)))
        yield context.new_page()
    assert page_faults == []
