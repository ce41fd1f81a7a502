"""The expected quantile discrepancy of a GPD (Murphy, Tawn and Varty, 2025)."""

import numpy as np

from evtcore.arrays import Floats
from evtcore.estimation.solution import solve_excesses
from evtcore.models.transform import growth


def discrepancy(
    excesses: Floats, rng: np.random.Generator, resamples: int = 100, points: int = 500
) -> Floats:
    """For each row: the mean gap between fitted and sample quantiles, over resamples of it."""
    rows, size = excesses.shape
    picks = np.sort(rng.integers(0, size, (resamples, size)), axis=1)
    drawn = np.sort(excesses, axis=1)[:, picks].reshape(-1, size)
    solution = solve_excesses(drawn, effort="quick")
    shares = np.arange(1, points + 1) / (points + 1)
    below, weight = np.divmod(shares * (size - 1), 1)
    observed = drawn[:, below.astype(int)] * (1 - weight) + drawn[:, below.astype(int) + 1] * weight
    fitted = solution.scale[:, None] * growth(-np.log1p(-shares), solution.shape[:, None])
    gaps = np.abs(fitted - observed).mean(axis=1).reshape(rows, resamples)
    worked = np.isfinite(gaps).sum(axis=1)
    return np.where(worked > resamples / 2, np.nansum(gaps, axis=1) / np.maximum(worked, 1), np.inf)
