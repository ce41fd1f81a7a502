"""Large stacks are worked in pieces, so that memory does not grow with a count."""

from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from itertools import pairwise

import numpy as np

from evtcore.arrays import Floats, Numbers
from evtcore.errors import EvtError
from evtcore.models.distribution import Distribution

ENTRIES_AT_ONCE = 4_000_000
# However short a row is, a method keeps about this many numbers for it.
LEAST_WIDTH = 400
MOST_SIMULATED = 1_000_000_000

# glibc gives each freed array back to the system, and faults its pages in again for the next,
# until it has seen a larger one freed (mallopt(3), M_MMAP_THRESHOLD). This one is never touched.
np.empty(16_000_000, np.uint8)


def slices(count: int, width: int) -> list[slice]:
    """Even pieces of so many rows, each of which takes `width` numbers."""
    rows = max(ENTRIES_AT_ONCE // max(width, LEAST_WIDTH), 1)
    pieces = max(-(-count // rows), 1)
    return [slice(*ends) for ends in pairwise(count * i // pieces for i in range(pieces + 1))]


def sizes(count: int, width: int) -> list[int]:
    """The lengths of those pieces."""
    return [piece.stop - piece.start for piece in slices(count, width)]


def require_feasible(name: str, count: int, width: int) -> None:
    """`count`, the argument of that name, is a number of samples of `width` values each."""
    if count * width > MOST_SIMULATED:
        raise EvtError(
            f"{count:,} {name} of {width:,} values each are too much work: the limit is "
            f"{MOST_SIMULATED:,} values in all. Use at most {MOST_SIMULATED // width:,} {name}, "
            "or a smaller sample."
        )


def resample_sizes(count: int, width: int) -> list[int]:
    """The pieces of a user's `resamples`, unless they are beyond reason."""
    require_feasible("resamples", count, width)
    return sizes(count, width)


def by_columns(work: Callable[[Numbers], Floats], columns: Numbers, height: int) -> Floats:
    """`work(columns)`, where it takes `height` numbers for each and gives them as its last axis."""
    if np.ndim(columns) != 1:
        return work(columns)
    listed = np.asarray(columns)
    return np.concatenate([work(listed[piece]) for piece in slices(len(listed), height)], axis=-1)


def stacked(pieces: Iterable[Distribution]) -> Distribution:
    """Columns of distributions, end to end."""
    parts = list(pieces)
    arrays = [field.name for field in fields(parts[0]) if np.ndim(getattr(parts[0], field.name))]
    joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in arrays}
    return replace(parts[0], **joined)  # type: ignore[arg-type]
