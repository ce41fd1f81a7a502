"""h(z) = log1p(ξz)/ξ, which every extreme value model shares, and its inverse.

exp(-h) is the expected number of events above a level in one block. ξ > 0 is a heavy tail.
"""

from typing import Any

import numpy as np

from evtcore.arrays import Floats, Numbers

# log1p and expm1 keep full precision down to here, so this stands in for a shape of exactly 0.
TINY_SHAPE = 1e-100


def nonzero(shape: Numbers, tiny: float = TINY_SHAPE) -> Any:
    if isinstance(shape, float):
        return tiny if abs(shape) < tiny else shape
    vanishing = np.abs(shape) < tiny
    return np.where(vanishing, tiny, shape) if np.count_nonzero(vanishing) else np.asarray(shape)


def reduced(z: Numbers, shape: Numbers) -> Floats:
    """h(z): infinite beyond either end of the support."""
    shape = nonzero(shape)
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(shape * z, -1)) / shape


@np.errstate(over="ignore")
def growth(h: Numbers, shape: Numbers) -> Floats:
    """The z whose h is given: expm1(ξh)/ξ."""
    shape = nonzero(shape)
    z = np.expm1(shape * h)
    z /= shape
    endless = np.isinf(h)
    return (
        np.where(endless & (shape == TINY_SHAPE), h, z)
        if np.count_nonzero(endless)
        else np.asarray(z)
    )


def growth_slopes(h: Numbers, shape: Numbers) -> tuple[Floats, Floats]:
    """The first two derivatives of `growth` in ξ."""
    shape = nonzero(shape)
    w = shape * h
    with np.errstate(over="ignore", invalid="ignore"):
        rise = h * np.exp(w)
        first = (rise - np.expm1(w) / shape) / shape
        second = (h * rise - 2 * first) / shape
    small = np.abs(w) < 1e-3
    if not np.count_nonzero(small):
        return np.asarray(first), np.asarray(second)
    return (
        np.where(small, h * h * (1 / 2 + w * (1 / 3 + w * (1 / 8 + w / 30))), first),
        np.where(small, h * h * h * (1 / 3 + w * (1 / 4 + w * (1 / 10 + w / 36))), second),
    )
