import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

import support

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    support.needs("chromium")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def tab(browser):
    """Shared, since a new tab takes four times as long to show its first report as its next."""
    return browser.new_page()


@pytest.fixture
def visit(browser, tab):
    """Opens a report's page. Afterwards, any console message or request for anything else fails the test."""
    trouble = []

    def open_page(folder, address="", width=1200, scripts=True):
        page = tab if scripts else stack.enter_context(browser.new_page(java_script_enabled=False))
        url = (folder / "index.html").as_uri()
        page.set_default_timeout(120_000)
        page.goto("about:blank")  # or a change of the address after # would not load the page again
        page.set_viewport_size({"width": width, "height": 900})
        listeners = {
            "console": lambda message: trouble.append(message.text),
            "pageerror": lambda error: trouble.append(error.stack),
            "request": lambda asked: asked.url.startswith((url, "data:")) or trouble.append(asked.url),
        }
        for event, listener in listeners.items():
            page.on(event, listener)
            stack.callback(page.remove_listener, event, listener)
        page.goto(url + address)
        if scripts:
            page.wait_for_selector("body[data-shown]")
        return page

    with ExitStack() as stack:
        yield open_page
    assert trouble == []
