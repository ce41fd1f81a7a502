"""A real server and a real browser, driven as a user would."""

import contextlib
import multiprocessing
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
EVTCORE = sys.executable, "-m", "evtcore"
NOTE_RUNS = """new MutationObserver(() => { window.hasRun = true; })
    .observe(document, {subtree: true, attributeFilter: ['data-test-script-state']})"""
# The third protocol names the session that a reconnecting page wants back.
HOLD_SOCKET = """window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
        super(url, window.forget ? protocols.slice(0, 2) : protocols);
        window.socket = this;
        this.addEventListener('open', () => { window.forget = false; });
    }
}"""
# Streamlit draws each figure twice: first hidden, before it knows the width. Tests skip that one.
DRAW_ONCE = """Object.defineProperty(window, 'Plotly', {configurable: true, set(Plotly) {
    Object.defineProperty(window, 'Plotly', {value: Plotly, writable: true});
    const react = Plotly.react, bare = {xaxis: {visible: false}, yaxis: {visible: false}};
    Plotly.react = (plot, figure, ...rest) => plot.style?.visibility === 'hidden' && !plot.data
        ? react(plot, {...figure, data: [], layout: structuredClone(bare)})
            .then(() => Object.assign(plot, {data: figure.data, layout: figure.layout}))
        : react(plot, figure, ...rest);
}})"""
# The tests' pages take an eighth less work without optimised code, and with room for garbage.
LEAN_SCRIPTS = (
    "--js-flags=--no-turbofan --no-flush-bytecode --single-threaded-gc "
    "--min-semi-space-size=64 --max-semi-space-size=64 --initial-old-space-size=512"
)
expect.set_options(timeout=30_000)


def find_chrome():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
    usual = (
        os.environ.get("HIGHWATER_CHROME", ""),
        *filter(None, map(shutil.which, names)),
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    )
    return next((path for path in usual if Path(path).is_file()), None)


def launch(playwright, *flags):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    return playwright.chromium.launch(executable_path=find_chrome(), args=[*quiet, *flags])


class Forked:
    """The `evtcore` command without its seconds of imports, in the place of a `Popen`."""

    def __init__(self, arguments, cwd, env, log):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["evtcore.cli.main", "streamlit.web.cli", __name__])
        self._process = context.Process(target=self._run, args=(arguments, cwd, env, log))
        self._process.start()
        self.pid, self.wait = self._process.pid, self._process.join
        self.kill, self.terminate = self._process.kill, self._process.terminate

    @staticmethod
    def _run(arguments, cwd, env, log):
        from evtcore.cli.main import main

        os.chdir(cwd)
        os.environ.update(env)
        with log.open("w") as output:
            for stream in (1, 2):
                os.dup2(output.fileno(), stream)
        try:
            main(arguments)
        finally:
            # Or this process would wait for its workers, which wait for it.
            for worker in multiprocessing.active_children():
                worker.kill()

    def poll(self):
        return self._process.exitcode


@contextlib.contextmanager
def serve(folder, *options, command=EVTCORE, cwd=ROOT, autosave="", forked=False, **variables):
    """Yields the address and the process of a server whose log goes to `folder`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url, log = f"http://127.0.0.1:{port}", Path(folder) / "server.log"
    arguments = ["app", "--no-browser", "--port", str(port), *options]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    env = os.environ | variables | {"HIGHWATER_AUTOSAVE": str(autosave)}  # never the user's own
    if forked and command == EVTCORE and sys.platform == "linux":
        process = Forked(arguments, cwd, env, log)
    else:
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, *arguments], cwd=cwd, env=env, stdout=output, stderr=output
            )
    try:
        for _ in range(1200):
            with contextlib.suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=2):
                break
            assert process.poll() is None, log.read_text()
            time.sleep(0.05)
        yield url, process
    finally:
        process.terminate()
        process.wait(30)


class User:
    def __init__(self, browser, url, size=(1366, 768), scheme="light", draw_once=True):
        viewport = {"width": size[0], "height": size[1]}
        self.context = browser.new_context(
            viewport=viewport, color_scheme=scheme, reduced_motion="reduce"
        )
        self.context.add_init_script(f"{NOTE_RUNS}; {HOLD_SOCKET}")
        if draw_once:
            self.context.add_init_script(DRAW_ONCE)
        self.page, self.url, self.requests = self.context.new_page(), url, []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.main = self.page.get_by_test_id("stMain")

    def settle(self):
        """Waits until no script has run for a moment; for longer if none has begun yet."""
        self.page.wait_for_function(
            """() => {
                const busy = !document.querySelector('[data-test-script-state=notRunning]')
                    || !document.querySelector('[data-testid=stElementContainer]')
                    || document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
                if (busy || !window.idleSince) window.idleSince = performance.now();
                const quiet = window.hasRun ? 120 : 350;
                if (performance.now() - window.idleSince < quiet) return false;
                window.idleSince = window.hasRun = 0;
                return true;
            }""",
            polling=30,
            timeout=90_000,
        )
        assert self.page.get_by_test_id("stException").count() == 0, self.main.inner_text()
        return self

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        expect(self.main.get_by_role("heading").first).to_be_visible()
        return self.settle()

    def hang_up(self, how=None):
        """The page connects again by itself, and is given a new session."""
        self.page.evaluate("window.forget = true")
        if how:
            how()
        self.page.evaluate("window.forget && socket.close()")
        self.page.wait_for_function("!window.forget")
        self.page.wait_for_selector("[data-test-connection-state=CONNECTED]")

    def start_afresh(self, how=None):
        """A new session in the same page, whose scripts take seconds to load."""
        for page in self.context.pages[1:]:
            page.close()
        self.page.keyboard.press("Escape")
        self.context.clear_cookies(name="highwater")
        self.hang_up(how)
        return self.go("Upload").sees("No file at hand?")

    def go(self, title):
        link = self.page.get_by_test_id("stTopNavLink").filter(has_text=title).filter(visible=True)
        link.first.click()
        self.page.wait_for_function("title => document.title === title", arg=f"{title} · Highwater")
        return self.settle()

    def upload(self, path, nth=0):
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator("input[type=file]").nth(nth).set_input_files(path)
        return self.settle()

    def example(self, title):
        self.page.get_by_role("button", name="Open an example").click()
        self.page.get_by_role("menuitem").filter(has_text=title).click()
        return self.settle()

    def click(self, label):
        found = self.page.get_by_text(label, exact=True).and_(self.page.locator(":not(svg *)"))
        found.filter(visible=True).first.click()
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option").filter(has_text=option).first.click()
        self.page.keyboard.press("Escape") if self.page.get_by_role("option").count() > 1 else None
        return self.settle()

    def type(self, label, value, nth=0):
        box = self.page.locator(f'input[aria-label^="{label}"]').nth(nth)
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def tab_to(self, name):
        """Presses Tab until the control of that name has the focus."""
        named = """name => {
            const e = document.activeElement;
            const words = e.getAttribute('aria-label') || e.labels?.[0]?.innerText || e.innerText;
            return e.matches('a, button, input, textarea')
                && words.split('\\n').some(w => w.trim() === name);
        }"""
        for _ in range(150):
            self.page.keyboard.press("Tab")
            if self.page.evaluate(named, name):
                return self
        raise AssertionError(f"Tab never reaches {name}")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key, delay=40)
        return self.settle()

    def sees(self, words):
        expect(self.main).to_contain_text(words)
        return self

    def download(self, label, nth=0):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).nth(nth).click()
        return Path(started.value.path())

    def screenshot(self, path):
        """The whole page, however long."""
        size = self.page.viewport_size
        height = self.main.evaluate("main => main.scrollHeight")
        self.page.set_viewport_size({"width": size["width"], "height": max(height, size["height"])})
        self.page.wait_for_timeout(600)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
