"""Fixtures for tests in a real headless browser. They skip, and say why, where there is none.

`page` is a Playwright page. A test that leaves an error in its console fails; one that expects an error,
such as that of a refused request, checks `console_errors` and then clears it.
"""

import os
import shutil
from pathlib import Path

import pytest

NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "msedge",
    "microsoft-edge",
)


def launch(playwright):
    """The first browser that starts: one on PATH, Playwright's own, or an installed Chrome or Edge."""
    from playwright.sync_api import Error

    choices = [{"executable_path": path} for path in filter(None, map(shutil.which, NAMES))]
    if Path(playwright.chromium.executable_path).exists():
        choices.append({"executable_path": playwright.chromium.executable_path})
    # The first is Playwright's headless shell; the others are found off PATH, as on Windows and macOS.
    choices += [{}, {"channel": "chrome"}, {"channel": "msedge"}]
    reasons = []
    for choice in choices:
        try:
            return playwright.chromium.launch(**choice)
        except Error as error:
            reasons.append(error.message.splitlines()[0])
    raise LookupError(f"no Chromium, Chrome or Edge starts here; run `playwright install chromium` ({reasons[0]})")


# Playwright keeps an event loop running while it is open, so it is closed again after each module.
@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="browser tests skipped: Playwright is not installed")
    with api.sync_playwright() as playwright:
        try:
            found = launch(playwright)
        except LookupError as error:
            if os.environ.get("LAGWISE_REQUIRE_BROWSER"):
                raise
            pytest.skip(f"browser tests skipped: {error}")
        yield found
        found.close()


@pytest.fixture
def console_errors():
    return []


@pytest.fixture
def page(browser, console_errors):
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    opened = context.new_page()
    opened.on("console", lambda message: message.type == "error" and console_errors.append(message.text))
    opened.on("pageerror", lambda error: console_errors.append(str(error)))
    yield opened
    context.close()
    assert console_errors == []
