"""The real server on loopback. Arguments pick among PARTS.

Needs Linux, and Chrome for the clicks.
"""

import re
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright
from streamlit.proto.WidgetStates_pb2 import WidgetState

import evtcore as evt
from benchmarks.client import Client, open_socket, upload
from benchmarks.reading import write_record
from benchmarks.timing import mean_yardstick, reference_path
from tests.browser.driver import ROOT, User, launch, serve

PUPILS, CLICKS_EACH, PAUSE, READING = 30, 18, 10, 5
# Each step is a method of User and its arguments.
JOURNEY = [
    ("go", "Explore"),
    ("choose", "Year starts in", "October"),
    ("click", "Seasons"),
    ("go", "Threshold"),
    ("type", "Threshold", "{threshold}"),
    ("click", "Events"),
    ("go", "Fit"),
    ("choose", "Model", "Gumbel"),
    ("click", "Keep this fit"),
    ("click", "Parameters"),
    ("choose", "Sample", "Peaks"),
    ("click", "Keep this fit"),
    ("go", "Return levels"),
    ("type", "Return period (years)", "200"),
    ("click", "Design life"),
    ("go", "Report"),
]
# Records when each run starts, and when the page last changed.
WATCH = """() => {
    window.marks = {};
    const app = document.querySelector('[data-test-script-state]');
    new MutationObserver(() => {
        const now = performance.now();
        if (app.dataset.testScriptState !== 'notRunning') marks.start ??= now;
        if (marks.start) marks.painted = now;
    }).observe(app, {subtree: true, childList: true, attributeFilter: ['data-test-script-state']});
}"""


def peak_memory(process: int) -> float:
    """With that of its workers."""
    own = int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process}/status").read_text())[1]) / 1e3
    children = " ".join(
        each.read_text() for each in Path(f"/proc/{process}/task").glob("*/children")
    )
    return own + sum(peak_memory(int(child)) for child in children.split())


def start(folder: Path) -> None:
    began = time.perf_counter()
    with serve(folder) as (url, _), open_socket(url) as socket:
        client = Client(socket)
        client.run()
        client.example("Zambezi")
        assert any(
            "100-year" in heading.body.replace("\\", "") for heading in client.find("heading")
        )
        print(f"Start to first answer: {time.perf_counter() - began:.1f} s")


def journey(folder: Path, file: Path, threshold: float) -> None:
    """Each step's time on the server, by the light client, and to a painted page, by a browser."""
    steps = [
        (action, [word.format(threshold=threshold) for word in words]) for action, *words in JOURNEY
    ]
    with (
        serve(folder, "--server.enableXsrfProtection=false") as (url, process),
        open_socket(url) as socket,
    ):
        client = Client(socket)
        client.run()
        served = [upload(client, url, file)]
        time.sleep(READING)
        served += [getattr(client, action)(*words) for action, words in steps]
        print(f"  Peak memory: {peak_memory(process.pid):,.0f} MB")
    with serve(folder) as (url, _), sync_playwright() as playwright:
        user = User(launch(playwright), url, draw_once=False).open()
        user.page.evaluate(WATCH)
        for (action, words), taken in zip([("upload", [str(file)]), *steps], served, strict=True):
            user.page.evaluate("window.marks = {}")
            marks = getattr(user, action)(*words).page.evaluate("window.marks")
            painted = (marks["painted"] - marks["start"]) / 1000
            print(
                f"  {action} {Path(words[0]).name}: server {taken:.2f} s, painted {painted:.2f} s"
            )


def million(folder: Path) -> None:
    write_record(folder / "million.csv", 1_050_000)
    journey(folder, folder / "million.csv", 150)


def classroom(folder: Path) -> None:
    with serve(folder) as (url, _), open_socket(url) as socket:
        client = Client(socket)
        client.run("classroom")
        for topic in range(1, 7):
            client.choose("Topic", f"{topic}.")
            times = []
            for step in range(1, 6):
                seeds, slider = client.find("number_input"), client.find("slider")[:1]
                state = WidgetState(id=(seeds or slider)[0].id)
                if seeds:
                    state.double_value = step + 1
                else:
                    state.double_array_value.data.append(100 + 10 * step)
                times.append(client.run(widget=state))
            print(f"Demonstration {topic}: {np.median(times):.2f} s")


def pupil(url: str, pupils: int, number: int, own: Path | None) -> list[float]:
    """Loads its own file or one of two examples, and every page must show that record."""
    name = own.stem if own else ("Simulated river", "Eagle Creek")[number % 2]
    pages = ("explore", "threshold", "fit", "return_levels", "report", "upload")
    rng, times = np.random.default_rng(number), []
    began = time.perf_counter() + number * PAUSE / pupils
    with open_socket(url) as socket:
        client = Client(socket)
        for click in range(CLICKS_EACH):
            time.sleep(max(0, began + click * PAUSE - time.perf_counter()))
            if click == 0:
                times.append(client.run())
                continue
            if click == 1:
                times.append(upload(client, url, own) if own else client.example(name))
            elif client.page == "fit" and rng.random() < 0.5:
                times.append(client.choose("Model", str(rng.choice(["Gumbel", "Pearson", "GEV"]))))
            else:
                times.append(client.run(str(rng.choice(pages))))
            heading = client.find("heading")[0].body
            assert name in heading, f"{name}'s {client.page} page is headed {heading}"
    return times


def own_record(folder: Path, number: int) -> Path:
    """The simulated river with noise of its own, so that no two pupils can share a result."""
    flow = evt.read(ROOT / "data/simulated_river.csv").values
    noise = np.random.default_rng(number).lognormal(0, 0.1, len(flow))
    path = folder / f"Pupil{number:02}.csv"
    (flow * noise).round(2).to_csv(path, header=["flow"])
    return path


def whole_class(folder: Path, own_records: bool, pupils: int = PUPILS) -> None:
    files = [own_record(folder, number) if own_records else None for number in range(pupils)]
    with (
        serve(folder, "--server.enableXsrfProtection=false") as (url, process),
        ThreadPoolExecutor(pupils) as pool,
    ):
        times = np.concatenate(list(pool.map(partial(pupil, url, pupils), range(pupils), files)))
        print(
            f"{len(times)} clicks: median {np.median(times):.2f} s, 95% under "
            f"{np.quantile(times, 0.95):.2f} s, slowest {times.max():.1f} s, "
            f"{peak_memory(process.pid):,.0f} MB"
        )


def together(folder: Path, same_file: bool, reading: float) -> None:
    """The teacher says "now", and every pupil takes each step at the same instant. In between
    they read for so many seconds."""
    files = [own_record(folder, 0 if same_file else number) for number in range(PUPILS)]
    pages, now = ("Explore", "Threshold", "Fit", "Return levels"), threading.Barrier(PUPILS)

    def steps(url: str, file: Path) -> list[float]:
        with open_socket(url) as socket:
            client = Client(socket)
            client.run()
            now.wait()
            time.sleep(PAUSE)
            times = [upload(client, url, file)]
            for page in pages:
                now.wait()
                time.sleep(reading)
                times.append(client.go(page))
        return times

    with (
        serve(folder, "--server.enableXsrfProtection=false") as (url, _),
        ThreadPoolExecutor(PUPILS) as pool,
    ):
        times = np.array(list(pool.map(steps, [url] * PUPILS, files)))
    for page, taken in zip(("Upload", *pages), times.T, strict=True):
        print(f"  {page}: median {np.median(taken):.2f} s, slowest {taken.max():.2f} s")


PARTS = {
    "start": start,
    "clicks": lambda folder: journey(folder, reference_path("fort_collins"), 0.83),
    "million": million,
    "classroom": classroom,
    "class": lambda folder: whole_class(folder, False),
    "uploads": lambda folder: whole_class(folder, True),
    "hundred": lambda folder: whole_class(folder, True, 100),
    "same": lambda folder: together(folder, True, READING),
    "together": lambda folder: together(folder, False, READING),
    "hurried": lambda folder: together(folder, False, 0),
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        print(f"{part} (one SciPy fit: {1000 * mean_yardstick():.0f} ms)", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](Path(scratch))
        print(f"  (one SciPy fit, afterwards: {1000 * mean_yardstick():.0f} ms)", flush=True)
