"""Sessions take turns to compute.

Python threads that compute at once slow each other by more than their share, and all finish last.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    deadline: float = 0


class Queue:
    """First come, first served; but work that outlasts `patience` seconds holds nobody back."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._last: _Turn | None = None
        self._lock = threading.Lock()
        self._thread = threading.local()

    @contextmanager
    def turn(self) -> Iterator[None]:
        if getattr(self._thread, "has_turn", False):
            yield
            return
        mine = _Turn()
        with self._lock:
            before, self._last = self._last, mine
        if before is not None:
            before.begun.wait()
            before.ended.wait(max(before.deadline - time.monotonic(), 0))
        mine.deadline = time.monotonic() + self._patience
        mine.begun.set()
        self._thread.has_turn = True
        try:
            yield
        finally:
            self._thread.has_turn = False
            mine.ended.set()


turn = Queue(patience=1.5).turn
