"""Sample L-moments of a stack of samples (Hosking, 1990)."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from evtcore.arrays import Floats, Numbers

_LEGENDRE = np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]])


def sample_lmoments(x: Floats) -> Floats:
    """l₁, l₂, t₃ and t₄ along the last axis, as the first axis of the result. NaN is padding.

    scipy.stats.lmoment gives the same, but takes a second to import and loops over padded rows.
    """
    ordered = np.sort(np.asarray(x, dtype=float), axis=-1)
    origin = ordered[..., :1].copy()
    ordered -= origin  # taking it off first keeps precision on a high datum
    width = ordered.shape[-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        if np.count_nonzero(np.isnan(ordered[..., -1])):
            size = np.isfinite(ordered).sum(axis=-1, keepdims=True)
            ordered = np.nan_to_num(ordered)
            moments = np.stack([np.vecdot(ordered, each) for each in _weights(size, width)], -1)
            moments = np.nan_to_num(moments)
        else:
            moments = np.vecdot(ordered[..., None, :], _unpadded_weights(width))
        l1, l2, l3, l4 = (moments @ _LEGENDRE.T).transpose(-1, *range(ordered.ndim - 1))
        return np.array([l1 + origin[..., 0], l2, l3 / l2, l4 / l2])


def _weights(size: Numbers, width: int) -> Iterator[Floats]:
    """Of the ordered values, in each of the four probability-weighted moments."""
    weights, rank = np.ones(width) / size, np.arange(width)
    for order in range(3):
        yield weights
        weights = weights * (rank - order) / (size - 1 - order)
    yield weights


@lru_cache(maxsize=16)
def _unpadded_weights(size: int) -> Floats:
    """A moment of a higher order than so few values allow is 0."""
    return np.nan_to_num(np.array(list(_weights(size, size))))
