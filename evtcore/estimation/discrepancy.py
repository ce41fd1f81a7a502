"""The expected quantile discrepancy of a GPD (Murphy, Tawn and Varty, 2025)."""

import numpy as np

from evtcore.arrays import Floats
from evtcore.estimation.solution import solve_excesses
from evtcore.models.transform import growth

GROUPS = 48


def discrepancy(
    excesses: Floats, rng: np.random.Generator, resamples: int = 100, points: int = 500
) -> Floats:
    """For each row: the mean gap between fitted and sample quantiles, over resamples of it."""
    rows, size = excesses.shape
    picks = np.sort(rng.integers(0, size, (resamples, size), dtype=np.int32), axis=1)
    drawn = np.sort(excesses, axis=1).take(picks, axis=1).reshape(-1, size)
    # Pooling neighbours among the lesser values moves a shape by under 0.005, and saves most work.
    starts = size - np.unique(np.geomspace(1, size, GROUPS).round().astype(int))[::-1]
    counts = np.diff(starts, append=size)
    pooled = np.add.reduceat(drawn, starts, axis=1) / counts
    solution = solve_excesses(pooled, effort="quick", counts=np.broadcast_to(counts, pooled.shape))
    shares = np.arange(1, points + 1) / (points + 1)
    below, weight = np.divmod(shares * (size - 1), 1)
    observed = drawn.take(below.astype(int), axis=1)
    observed += (drawn.take(below.astype(int) + 1, axis=1) - observed) * weight
    fitted = solution.scale[:, None] * growth(-np.log1p(-shares), solution.shape[:, None])
    gaps = np.abs(fitted - observed).mean(axis=1).reshape(rows, resamples)
    worked = np.isfinite(gaps).sum(axis=1)
    return np.where(worked > resamples / 2, np.nansum(gaps, axis=1) / np.maximum(worked, 1), np.inf)
