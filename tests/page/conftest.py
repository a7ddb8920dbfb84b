import shutil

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


@pytest.fixture
def visit(browser):
    """Opens a report's page. Afterwards, any console message or request for anything else fails the test."""
    contexts, trouble = [], []

    def open_page(folder, address="", width=1200, scripts=True):
        context = browser.new_context(viewport={"width": width, "height": 900}, java_script_enabled=scripts)
        contexts.append(context)
        page, url = context.new_page(), (folder / "index.html").as_uri()
        page.set_default_timeout(120_000)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("request", lambda asked: asked.url.startswith((url, "data:")) or trouble.append(asked.url))
        page.goto(url + address)
        if scripts:
            page.wait_for_selector("body[data-shown]")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert trouble == []
