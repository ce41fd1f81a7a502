"""How the tail's fit changes with the threshold."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore.arrays import Floats
from evtcore.diagnostics.clustering import intervals_index
from evtcore.diagnostics.goodness import distances
from evtcore.diagnostics.significance import simulated_p
from evtcore.errors import EvtError
from evtcore.estimation.pieces import slices
from evtcore.estimation.solution import solve_excesses, solve_ragged
from evtcore.inference.limits import level_limits, normal_quantile, rstar_limits
from evtcore.inference.periods import as_numbers, yearly_rate
from evtcore.models.gpd import GPD
from evtcore.models.likelihood import SCALE, SHAPE
from evtcore.models.transform import growth
from evtcore.records.record import Record, RecordLike, as_record
from evtcore.samples.clusters import Exceedances, is_sequence
from evtcore.samples.sample import Tail, tail_sign
from evtcore.samples.thresholds import peak_heights, peak_pool
from evtcore.seeds import generator

NULL_SIZES = (10, 15, 25, 60)
POOLS = 128


def threshold_scan(
    record: RecordLike,
    thresholds: ArrayLike | None = None,
    run: int | str = "auto",
    tail: Tail = "high",
) -> pd.DataFrame:
    """A row for each threshold: peaks, mean excess, shape and modified scale, with 95% limits.

    Where the GPD holds, the mean excess is a straight line and the other two are level. The
    modified scale, σ - ξu, counts u from the first threshold, so that it is free of the datum.
    NaN marks a fit that failed, or limits that do not hold.

    Args:
        record: A record, a Series or an array.
        thresholds: By default up to 40, from where the tail may begin to where ten peaks are left.
        run: Time steps short of the threshold that end a flood, or "auto".
        tail: "high" for floods, or "low" for droughts.
    """
    record, sign = as_record(record), tail_sign(tail)
    if thresholds is None:
        thresholds = sign * peak_pool(record, run, tail).grid()
    thresholds = as_numbers("Thresholds", thresholds)
    counts = np.zeros(len(thresholds), dtype=int)
    parts = []
    for piece in slices(len(thresholds), len(record.values)):
        heights = sign * thresholds[piece]
        peaks = [peak_heights(record, height, run, sign) for height in heights]
        counts[piece] = list(map(len, peaks))
        if len(enough := np.flatnonzero(counts[piece] >= 5)):
            parts.append(_tail_fits([peaks[row] for row in enough], heights[enough]))
    rows = np.flatnonzero(counts >= 5)
    if not len(rows):
        raise EvtError("Fewer than 5 peaks pass any of these thresholds. Choose less extreme ones.")
    mean, deviation, scale, shape, covariance = map(np.concatenate, zip(*parts, strict=True))
    above = sign * thresholds[rows]
    lift = above - above.min()
    slope = np.column_stack([scale, -lift])
    tail_covariance = covariance[:, SCALE:, SCALE:]
    estimates = {
        "mean_excess": (mean, deviation / np.sqrt(counts[rows])),
        "shape": (shape, np.sqrt(covariance[:, SHAPE, SHAPE])),
        "modified_scale": (
            scale - shape * lift,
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


def _tail_fits(peaks: list[Floats], above: Floats) -> tuple[Floats, ...]:
    """The excesses' mean and standard deviation, and the GPD's scale, shape and covariance."""
    solution = solve_ragged(peaks, above)
    return (
        solution.spread,
        np.array([heights.std(ddof=1) for heights in peaks]),
        solution.scale,
        np.where(solution.interior, solution.shape, np.nan),
        np.where(solution.regular[:, None, None], solution.covariance(), np.nan),
    )


def _usable(
    record: Record, scan: pd.DataFrame, run: int, sign: float
) -> tuple[Floats, list[Floats]]:
    """The thresholds at which the GPD has an estimate, and their peaks."""
    usable = scan.index[scan["shape"].notna()].to_numpy()
    if not len(usable):
        raise EvtError("The GPD has no estimate at any threshold. Use annual extremes.")
    return usable, [peak_heights(record, sign * threshold, run, sign) for threshold in usable]


def with_levels(
    record: Record,
    scan: pd.DataFrame,
    run: int,
    tail: Tail,
    years: float,
    period: float = 100,
    rough: bool = False,
) -> pd.DataFrame:
    """The scan with the peaks a year, and one level with its r* limits.

    `rough` limits are for a picture: quicker, and off by under 1% of their distance from the level.
    """
    sign = tail_sign(tail)
    usable, peaks = _usable(record, scan, run, sign)
    h = np.log(np.array(list(map(len, peaks))) / years / yearly_rate(period))
    h = np.where(h > 0, h, np.nan)
    exact = solve_ragged(peaks, sign * usable)
    pooled = solve_ragged(list(map(_pooled, peaks)), sign * usable) if rough else exact
    level, near = (each.loc + each.scale * growth(h, each.shape) for each in (exact, pooled))
    limits = np.hstack(level_limits(pooled, h[:, None], rstar_limits, 0.95)[:2])
    lower, upper = np.sort(sign * (limits + (level - near)[:, None])).T
    table = pd.DataFrame(
        {"level": sign * level, "level_lower": lower, "level_upper": upper}, usable
    )
    return scan.assign(per_year=scan["peaks"] / years).join(table)


def _pooled(peaks: Floats) -> Floats:
    """With neighbours among the lesser peaks moved to their mean, where they count as one entry."""
    if len(peaks) <= POOLS:
        return peaks
    ordered = np.sort(peaks)[::-1]
    starts = np.unique(np.geomspace(1, len(peaks), POOLS).round().astype(int)) - 1
    sizes = np.diff(starts, append=len(peaks))
    return np.repeat(np.add.reduceat(ordered, starts) / sizes, sizes)


def with_checks(
    record: Record, scan: pd.DataFrame, run: int, tail: Tail, seed: int = 0
) -> pd.DataFrame:
    """The scan with the Anderson–Darling p and, for a sequence, the extremal index."""
    sign, rng = tail_sign(tail), generator(seed)
    usable, peaks = _usable(record, scan, run, sign)
    solution = solve_ragged(peaks, sign * usable)
    fits = zip(peaks, solution.loc, solution.scale, solution.shape, strict=True)
    p = [_anderson_darling_p((x - loc) / scale, shape) for x, loc, scale, shape in fits]
    table = pd.DataFrame({"p": p}, usable)
    if is_sequence(record):
        table[["index", "index_lower", "index_upper"]] = [
            intervals_index(Exceedances.of(record, threshold, sign), 200, rng)
            for threshold in usable
        ]
    return scan.join(table)


def _anderson_darling_p(z: Floats, shape: float) -> float:
    size = min(NULL_SIZES, key=lambda each: abs(np.log(each / len(z))))
    return float(simulated_p(distances(GPD().sf(z, shape))[2], _null(size, round(5 * shape) / 5)))


@lru_cache(maxsize=256)
def _null(size: int, shape: float) -> Floats:
    """The statistic where the GPD holds. It depends on size and shape alone, and only weakly."""
    gpd = GPD()
    simulated = gpd.isf(generator(0).random((399, size)), shape)
    refit = solve_excesses(simulated, effort="quick")
    scale, shapes = refit.scale[:, None], refit.shape[:, None]
    # Only fits with an interior optimum are tested, so only those count here.
    return distances(gpd.sf(simulated / scale, shapes))[2][refit.interior]
