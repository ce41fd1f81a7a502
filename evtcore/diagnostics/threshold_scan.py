"""How the tail's fit changes with the threshold."""

from typing import Any

import numpy as np
import pandas as pd

from evtcore.arrays import Floats
from evtcore.errors import EvtError
from evtcore.estimation.solution import Solution, solve_excesses
from evtcore.inference.limits import normal_quantile
from evtcore.inference.periods import as_numbers
from evtcore.models.likelihood import SCALE, SHAPE
from evtcore.records.record import Record, as_record
from evtcore.samples.clusters import Exceedances, is_sequence
from evtcore.samples.peaks import run_length
from evtcore.samples.sample import Tail, tail_sign

FEWEST_PEAKS = 10
# A sequence is declustered at the level passed this share of the time.
BASE_SHARE = 0.1


def base_threshold(record: Record, tail: Tail = "high") -> float:
    """A threshold low enough that the tail begins above it."""
    sign = tail_sign(tail)
    heights = sign * record.values.to_numpy()
    if record.threshold is not None:
        return record.threshold
    if record.kind == "largest":
        # Every year must list all of its values above the threshold.
        return float(record.values.groupby(level=0).min().max())
    if not is_sequence(record):
        return float(sign * heights.min())
    share = np.clip(300 / len(heights), BASE_SHARE, 0.5)
    return float(sign * np.quantile(heights, 1 - share, method="lower"))


def peak_heights(
    record: Record, threshold: float, run: int | str, sign: float
) -> tuple[Floats, int]:
    """The peaks times the sign, and the run length that parted them."""
    found = Exceedances.of(record, threshold, sign)
    if not len(found.rows):
        return found.heights, 0
    length = run_length(found, run, run == "auto" and is_sequence(record))
    return np.maximum.reduceat(found.heights, found.cluster_starts(length)), length


def threshold_grid(record: Record, run: int | str, tail: Tail, size: int = 40) -> Floats:
    """Thresholds from the base up to where ten peaks are left, thinning as the peaks do."""
    sign, base = tail_sign(tail), base_threshold(record, tail)
    heights = np.sort(peak_heights(record, base, run, sign)[0])[::-1]
    if len(heights) <= FEWEST_PEAKS + 1 or heights[FEWEST_PEAKS] == heights[0]:
        raise EvtError(
            f"The record holds only {len(np.unique(heights))} separate events of different size, "
            "too few to choose a threshold among. Use annual extremes, or a longer record."
        )
    heights = np.append(heights, sign * base)
    by_count = np.interp(
        np.geomspace(len(heights) - 1, FEWEST_PEAKS, size), np.arange(len(heights)), heights
    )
    grid = (by_count + np.linspace(heights[-1], heights[FEWEST_PEAKS], size)) / 2
    decimals = 2 - int(np.floor(np.log10(np.ptp(grid) or 1)))
    return sign * np.unique(np.maximum(np.round(grid, decimals), sign * base))


def solve_ragged(peaks: list[Floats], thresholds: Floats) -> Solution:
    """GPD fits to samples of different sizes. Tied values, which are many, are counted once."""
    distinct = [np.unique(heights, return_counts=True) for heights in peaks]
    excesses = np.full((len(peaks), max(len(values) for values, _ in distinct)), np.nan)
    counts = np.zeros_like(excesses)
    for row, (values, repeats) in enumerate(distinct):
        excesses[row, : len(values)] = values - thresholds[row]
        counts[row, : len(values)] = repeats
    return solve_excesses(excesses, thresholds, counts=counts)


def threshold_scan(
    record: Any, thresholds: Any = None, run: int | str = "auto", tail: Tail = "high"
) -> pd.DataFrame:
    """A row for each threshold: peaks, mean excess, shape and modified scale, with 95% limits.

    Where the GPD holds, the mean excess is a straight line and the other two are level. The
    modified scale, σ - ξu, counts u from the first threshold, so that it is free of the datum.
    NaN marks a fit that failed, or limits that do not hold.
    """
    record, sign = as_record(record), tail_sign(tail)
    thresholds = (
        threshold_grid(record, run, tail)
        if thresholds is None
        else as_numbers("Thresholds", thresholds)
    )
    peaks = [peak_heights(record, threshold, run, sign)[0] for threshold in thresholds]
    counts = np.array([len(heights) for heights in peaks])
    rows = np.flatnonzero(counts >= 5)
    if not len(rows):
        raise EvtError("Fewer than 5 peaks pass any of these thresholds. Choose less extreme ones.")
    peaks, above = [peaks[row] for row in rows], sign * thresholds[rows]
    solution = solve_ragged(peaks, above)
    covariance = np.where(solution.regular[:, None, None], solution.covariance(), np.nan)
    shape = np.where(solution.interior, solution.shape, np.nan)
    lift = above - above.min()
    slope = np.column_stack([solution.scale, -lift])
    tail_covariance = covariance[:, SCALE:, SCALE:]
    estimates = {
        "mean_excess": (
            solution.spread,
            np.array([h.std(ddof=1) for h in peaks]) / np.sqrt(counts[rows]),
        ),
        "shape": (shape, np.sqrt(covariance[:, SHAPE, SHAPE])),
        "modified_scale": (
            solution.scale - shape * lift,
            np.sqrt(np.vecdot(slope, np.matvec(tail_covariance, slope))),
        ),
    }
    columns: dict[str, Floats] = {}
    for name, (value, error) in estimates.items():
        arm = normal_quantile(0.95) * error
        columns |= {name: value, f"{name}_lower": value - arm, f"{name}_upper": value + arm}
    table = pd.DataFrame(columns, rows).reindex(range(len(thresholds)))
    table.insert(0, "peaks", counts)
    return table.set_axis(pd.Index(thresholds, name="threshold"))
