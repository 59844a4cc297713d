"""Chromium, found on the PATH."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture
def browser(monkeypatch):
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Opens pages that fail the test if a script throws or the browser blocks something."""
    problems = []

    def open_page(base_url, **options):
        page = browser.new_context(base_url=base_url, **{"locale": "de-DE", **options}).new_page()
        page.set_default_timeout(20_000)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda entry: "Content Security" in entry.text and problems.append(entry.text))
        page.on("request", lambda sent: sent.url.startswith((base_url, "data:")) or problems.append(sent.url))
        return page

    yield open_page
    assert problems == []
