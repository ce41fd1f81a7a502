"""Which block each month belongs to, and how much of each block was observed."""

from collections.abc import Sized

import numpy as np
import pandas as pd

from evtcore.arrays import Floats, Ints
from evtcore.errors import EvtError, require_count
from evtcore.records import timeline
from evtcore.records.record import Record


def season_months(season: tuple[int, int] | None, argument: str = "season") -> Ints:
    """The calendar months in the season, from 0, in their order."""
    if season is None or (isinstance(season, Sized) and not len(season)):
        return np.arange(12)
    if not isinstance(season, list | tuple | np.ndarray) or len(season) != 2:
        raise EvtError(f"{argument} is a first and a last month, such as (11, 3), not {season!r}.")
    first, last = (require_count(f"A month of {argument}", month, 1, 12) for month in season)
    return (first - 1 + np.arange((last - first) % 12 + 1)) % 12


def block_labels(record: Record, block: str, start: int | None, window: Ints, month: Ints) -> Ints:
    if block == "month":
        return month
    within_calendar_year = len(window) < 12 and window[-1] >= window[0]
    return timeline.water_years(month, start or 1, record.named_by_start or within_calendar_year)


def monthly_cover(record: Record) -> tuple[Ints, Floats, Floats]:
    """Each month from a year before the record to a year after: seconds observed, and in all."""
    first, last = timeline.months(pd.Index(record.span))
    month = np.arange(first - 12, last + 13)
    edges = timeline.month_start(np.append(month, month[-1] + 1))
    if record.kind == "series":
        starts, lengths = record.timeline.starts, record.timeline.covered
    else:
        limits = timeline.seconds(pd.Index(record.span))
        if record.period is None:
            # A bare list of events was kept for as long before and after as it ever waits.
            waits = np.diff(timeline.seconds(record.values.index))
            limits = limits + np.array([-1, 1]) * (
                waits.max() if len(waits) > 20 else timeline.YEAR
            )
        gaps = record.gaps.sort_values("start")
        starts = np.maximum.accumulate(
            np.append(limits[0], timeline.seconds(pd.Index(gaps["end"])))
        )
        ends = np.append(timeline.seconds(pd.Index(gaps["start"])), limits[1])
        lengths = np.maximum(ends - starts, 0)
    latest = np.maximum(np.searchsorted(starts, edges, side="right") - 1, 0)
    before = np.append(0, np.cumsum(lengths))[latest]
    observed = before + np.clip(edges - starts[latest], 0, lengths[latest])
    return month, np.diff(observed), np.diff(edges).astype(float)


def block_coverage(record: Record, block: str, start: int | None, window: Ints) -> pd.Series:
    month, observed, length = monthly_cover(record)
    labels = block_labels(record, block, start, window, month)
    counted = np.isin(month % 12, window)
    blocks, member = np.unique(labels[counted], return_inverse=True)
    share = np.bincount(member, observed[counted]) / np.bincount(member, length[counted])
    first, last = timeline.months(pd.Index(record.span))
    touched = labels[counted & (month >= first) & (month <= last)]
    within = (blocks >= touched[0]) & (blocks <= touched[-1])
    return pd.Series(np.minimum(share[within], 1), blocks[within])
