"""Serving many sessions: heavy work goes to other cores, and the next page is worked out early."""

import contextlib
import copy
import os
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import partial
from typing import Any
from weakref import WeakSet

import evtcore as evt
from evtcore.diagnostics.threshold_scan import with_checks, with_levels
from evtcore.inference.comparison import compare_intervals
from evtcore.study.memo import Host, Memo
from evtcore.study.opening import first_results, rehearse
from evtcore.study.study import Study
from evtcore.study.thresholds import scan
from evtcore.study.workers import Workers
from pages.ui import turns

# Each takes far longer than sending it to another process does.
HEAVY = {
    first_results,
    evt.choose_threshold,
    evt.threshold_scan,
    with_levels,
    with_checks,
    evt.choose_r,
    evt.goodness_of_fit,
    evt.compare_distributions,
    evt.compare_fits,
    evt.fit_ladder,
    compare_intervals,
}
CROWD = 4  # sessions, from which workers are worth their memory


def _worker_count() -> int:
    given = os.environ.get("HIGHWATER_WORKERS", "")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if given.isdecimal():
        return int(given)
    return 0 if cores == 1 else min(cores or 1, 8)


class Visit:
    """Kept in a session's state, so that sessions can be counted."""


class Server(Host):
    def __init__(self, workers: int) -> None:
        self.workers = Workers(workers, rehearse) if workers else None
        self._early = ThreadPoolExecutor(max(workers - 1, 1), "early")
        self._is_ready = False
        self._sessions: WeakSet[Visit] = WeakSet()
        self._foreseen: WeakSet[evt.Record] = WeakSet()

    @contextlib.contextmanager
    def runner(self, function: Callable[..., Any], args: Any) -> Iterator[Callable[..., Any]]:
        with contextlib.ExitStack() as stack:
            if self.workers and function in HEAVY and self.workers.reserve(function, args):
                stack.enter_context(self.waiting())
                stack.callback(self.workers.release, function)
                function = partial(self.workers.run, function)
            yield function

    def waiting(self) -> AbstractContextManager[object]:
        return turns.line.aside()

    def welcome(self, visit: Visit) -> None:
        self._sessions.add(visit)
        if len(self._sessions) >= CROWD and not self._is_ready:
            self._is_ready = True
            # Or the threads that send pages would wait 5 ms for the one that computes, each time.
            sys.setswitchinterval(0.001)
            self._early.submit(turns.turn(last=True)(rehearse))
            if self.workers:
                self.workers.start()

    def look_ahead(self, study: Study) -> None:
        """Threshold is the slowest page, and the reader of a series will most likely open it."""
        if study.record.kind == "series" and study.record not in self._foreseen:
            self._foreseen.add(study.record)
            snapshot = copy.copy(study)
            snapshot.memo = study.memo
            self._early.submit(self._threshold_page, snapshot)

    def _threshold_page(self, study: Study) -> None:
        while self.workers and not self.workers.is_idle:  # someone is waiting for those cores
            time.sleep(0.1)
        # The page will meet the same refusal, and show it.
        with turns.turn(last=True), contextlib.suppress(evt.EvtError):
            scan(study)


server = Memo.host = Server(_worker_count())
