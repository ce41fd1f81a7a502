import os
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import LEAN_SCRIPTS, User, find_chrome, launch, serve
from tests.browser.relay import Relay


@pytest.fixture(scope="session")
def browser():
    if not find_chrome():
        stop = pytest.fail if os.environ.get("HIGHWATER_REQUIRE_BROWSER") else pytest.skip
        stop("no Chrome or Chromium was found; HIGHWATER_CHROME can name one")
    with sync_playwright() as playwright:
        yield launch(playwright, LEAN_SCRIPTS)


@pytest.fixture(scope="session")
def relay(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with serve(folder, forked=True, HIGHWATER_WORKERS="1") as (url, _), Relay(url) as relay:
        yield relay
        relay.shutdown()


@pytest.fixture(scope="session")
def server(relay):
    return relay.url


@pytest.fixture(scope="session")
def idle_users():
    return []


@pytest.fixture
def user(browser, server, idle_users, request):
    visitor = idle_users.pop().start_afresh() if idle_users else User(browser, server).open()
    failures = request.session.testsfailed
    yield visitor
    if request.session.testsfailed == failures:
        idle_users.append(visitor)
    local = (server, "data:", "blob:")
    asked, visitor.requests[:] = visitor.requests.copy(), []
    assert [url for url in asked if not url.startswith(local)] == []


@pytest.fixture
def own_server(user, relay, tmp_path):
    """As `serve`, and the user meets that server as a stranger. It yields the process."""

    @contextmanager
    def started(*options, **named):
        usual = relay.target
        with serve(tmp_path, *options, forked=True, **named) as (url, process):
            user.start_afresh(lambda: relay.lead_to(url))
            try:
                yield process
            finally:
                user.hang_up(lambda: relay.lead_to(usual))

    return started


@pytest.fixture(autouse=True)
def _close_other_pages(browser, idle_users):
    """A page whose server has gone keeps calling it, and slows every later test."""
    yield
    for context in set(browser.contexts) - {each.context for each in idle_users}:
        context.close()
