import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import User, find_chrome, launch, serve


@pytest.fixture(scope="session")
def browser():
    if not find_chrome():
        stop = pytest.fail if os.environ.get("HIGHWATER_REQUIRE_BROWSER") else pytest.skip
        stop("no Chrome or Chromium was found; HIGHWATER_CHROME can name one")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("server")) as (url, _):
        yield url


@pytest.fixture
def user(browser, server):
    visitor = User(browser, server).open()
    yield visitor
    visitor.context.close()
    local = (server, "data:", "blob:")
    assert [url for url in visitor.requests if not url.startswith(local)] == []
