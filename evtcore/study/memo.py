"""A study's cache of results.

Studies that ask for the same result share it, and it lives only while one of them keeps it. A file
is known by its bytes and its name; all that follows from it, by the identity of its record. So a
study can meet only results of what it holds itself.
"""

import copy
import inspect
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import lru_cache
from typing import Any, ClassVar, ParamSpec, TypeVar, cast
from weakref import WeakValueDictionary

import numpy as np

from evtcore.errors import EvtError, WorkerDiedError

P = ParamSpec("P")
T = TypeVar("T")


def _key(value: object) -> Hashable:
    if isinstance(value, Mapping):
        return tuple((name, _key(item)) for name, item in value.items())
    if isinstance(value, list | tuple):
        return tuple(map(_key, value))
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    # Records, samples and fits are frozen and hash by identity; tables are treated alike.
    return value if isinstance(value, Hashable) else ("id", id(value))


@lru_cache(maxsize=1024)
def _plain_defaults(function: Callable[..., Any]) -> set[tuple[str, type, object]]:
    """A call that spells one of these out is the same call."""
    return {
        (name, type(each.default), each.default)
        for name, each in inspect.signature(function).parameters.items()
        if isinstance(each.default, str | float | int | None)
    }


class Host:
    """Where work is done. A server puts its own in `Memo.host`."""

    @contextmanager
    def runner(self, function: Callable[..., Any], args: Any) -> Iterator[Callable[..., Any]]:
        """What to call in the function's place."""
        yield function

    def waiting(self) -> AbstractContextManager[object]:
        """Around a wait for another thread's result."""
        return nullcontext()


class _Entry:
    """It holds the arguments, to pin their ids."""

    def __init__(self, *call: Any) -> None:
        self.call, self.lock = call, threading.Lock()
        self.outcome: list[Any] = []

    def result(self, host: Host) -> Any:
        while not self.outcome:
            if not self.lock.acquire(blocking=False):
                with host.waiting(), self.lock:
                    continue
            function, args, kwargs = self.call
            # The lock is let go first, as leaving the runner may wait for those who wait here.
            with ExitStack() as running:
                try:
                    run = running.enter_context(host.runner(function, args))
                    self.outcome = self.outcome or [run(*args, **kwargs)]
                except WorkerDiedError:
                    raise
                except EvtError as error:
                    self.outcome = [copy.copy(error)]  # without the frames of whoever asked first
                finally:
                    self.lock.release()
        if isinstance(self.outcome[0], EvtError):
            raise copy.copy(self.outcome[0])
        return self.outcome[0]


_shared: WeakValueDictionary[Hashable, _Entry] = WeakValueDictionary()
_lock = threading.Lock()


class Memo:
    """Remembers the latest results, and refusals too. Nobody may change a result."""

    host: ClassVar[Host] = Host()

    def __init__(self, size: int = 128) -> None:
        self._size = size
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()

    def __call__(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        return cast(T, self._entry(function, args, kwargs).result(self.host))

    def _entry(self, function: Callable[..., Any], args: Any, kwargs: Any) -> _Entry:
        spelt_out = _plain_defaults(function) if inspect.isfunction(function) else set()
        named = {name: _key(value) for name, value in sorted(kwargs.items())}
        telling = [(k, v) for k, v in named.items() if (k, type(v), v) not in spelt_out]
        key = function, _key(args), tuple(telling)
        with _lock:
            entry = self._entries[key] = _shared.setdefault(key, _Entry(function, args, kwargs))
            self._entries.move_to_end(key)
            while len(self._entries) > self._size:
                self._entries.popitem(last=False)
        return entry

    def results(self) -> list[tuple[Any, Any]]:
        """Each call and its outcome. Pickled together, they keep their identities."""
        return [(entry.call, entry.outcome) for entry in self._entries.values()]

    def adopt(self, results: list[tuple[Any, Any]]) -> None:
        for call, outcome in results:
            entry = self._entry(*call)
            entry.outcome = entry.outcome or outcome

    def __reduce__(self) -> tuple[type["Memo"], tuple[int]]:
        """A copy starts empty: its keys are identities, which do not carry over."""
        return Memo, (self._size,)
