"""Timing on a noisy machine: the median of several runs, beside a yardstick in the same run."""

import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

from scipy import stats

import evtcore as evt

# The targets' seconds are for a machine on which the yardstick takes this long.
YARDSTICK = 0.035


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def reference_path(name: str) -> Path:
    if "EVTCORE_REFERENCE_DATA" not in os.environ:
        sys.exit("Set EVTCORE_REFERENCE_DATA to the folder of reference records.")
    return Path(os.environ["EVTCORE_REFERENCE_DATA"]) / "data" / f"{name}.csv"


@cache
def record(name: str) -> evt.Record:
    return evt.read(reference_path(name))


def yardstick() -> float:
    """One `scipy.stats.genextreme.fit` of the Port Pirie record."""
    return seconds(lambda: stats.genextreme.fit(record("portpirie").values), 3)


def mean_yardstick() -> float:
    """Over two seconds or so, as a shared core changes its pace from one to the next."""
    values = record("portpirie").values
    return seconds(lambda: [stats.genextreme.fit(values) for _ in range(20)], 2) / 20


def report(name: str, work: Callable[[], object], target: float, repeats: int = 5) -> None:
    taken, unit = seconds(work, repeats), yardstick()
    verdict = "met" if taken / unit <= target / YARDSTICK else "MISSED"
    print(
        f"| {name} | {1000 * taken:,.0f} ms | {taken / unit:.2f} | {target / YARDSTICK:.1f} "
        f"| {verdict} |",
        flush=True,
    )
