"""Worker processes, so that a server's heavy work can use every core."""

import multiprocessing
import os
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from evtcore.errors import WorkerDiedError

T = TypeVar("T")
JOBS_IN_LINE = 3  # for each worker, with the one that it is doing
MOST_SENT = 30_000_000  # bytes; a larger record would be in memory three times


def _begin(prepare: Callable[[], object]) -> None:
    """A worker gives way to the server, and ends with it even if that is killed."""
    if hasattr(os, "nice"):
        os.nice(5)

    def follow() -> None:
        if server := multiprocessing.parent_process():
            server.join()
            os._exit(0)

    threading.Thread(target=follow, daemon=True).start()
    prepare()


class Workers:
    """Who finds no worker free does the work itself. Only a few of the same job wait in line, so
    that workers do not idle when a class takes one step, and nobody waits for a slower kind."""

    def __init__(self, count: int, prepare: Callable[[], object]) -> None:
        self._prepare = prepare
        self._count, self._lock = count, threading.Lock()
        self._jobs: list[object] = []
        self._pool: ProcessPoolExecutor | None = None
        self._started: Future[int] = Future()

    def start(self) -> ProcessPoolExecutor:
        """Returns at once. The workers take a second or two to load."""
        with self._lock:
            if self._pool is None:
                # Forking a server that has threads can deadlock.
                context = multiprocessing.get_context("spawn")
                self._pool = ProcessPoolExecutor(self._count, context, _begin, (self._prepare,))
                *_, self._started = (self._pool.submit(os.getpid) for _ in range(self._count))
            return self._pool

    def stop(self, pool: ProcessPoolExecutor | None = None) -> None:
        """Given a pool, only if another thread has not replaced it yet."""
        with self._lock:
            if self._pool is not None and pool in (None, self._pool):
                self._pool.shutdown(wait=False)
                self._pool = None

    def reserve(self, function: object, args: object) -> bool:
        """Whether a worker can take this job. If so, its place is held until `release`."""
        with self._lock:
            alike = all(job is function for job in self._jobs)
            places = self._count * (JOBS_IN_LINE if alike else 1)
            if not self._started.done() or len(self._jobs) >= places:
                return False
            self._jobs.append(function)
        if len(pickle.dumps(args)) > MOST_SENT:
            self.release(function)
            return False
        return True

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    def release(self, function: object) -> None:
        with self._lock:
            self._jobs.remove(function)

    def run(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
        """A worker that dies costs one retry. Work that kills two is not tried in the server."""
        for _ in range(2):
            pool = self.start()
            try:
                return pool.submit(function, *args, **kwargs).result()
            except BrokenProcessPool:
                self.stop(pool)
        raise WorkerDiedError(
            "The server could not finish this: it may be short of memory. Try again, or use a "
            "shorter record."
        )
