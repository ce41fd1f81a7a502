"""A record's seasons, and the month in which its years should start."""

import numpy as np
import pandas as pd

from evtcore.arrays import Floats
from evtcore.records import timeline
from evtcore.records.record import Record
from evtcore.wording import MONTHS

# The month must explain this share of the variance of ranks, and more than chance would.
CLEAR_SHARE = 0.05
CHI_SQUARE_11_AT_0_001 = 31.3


def seasonal_profile(record: Record) -> Floats | None:
    """The mean rank of each calendar month's level, or None where there is no clear season."""
    if record.kind != "series":
        return None
    level = record.values.groupby(record.months).mean()
    ranks, month = level.rank(pct=True).to_numpy(), level.index.to_numpy() % 12
    counts = np.bincount(month, minlength=12)
    if not (counts.all() and ranks.var() > 0):
        return None
    profile = np.bincount(month, ranks) / counts
    share = profile[month].var() / ranks.var()
    if share < CLEAR_SHARE or share * (len(ranks) - 1) < CHI_SQUARE_11_AT_0_001:
        return None
    return (np.roll(profile, 1) + 2 * profile + np.roll(profile, -1)) / 4


def propose_year_start(record: Record, tail: str = "high") -> tuple[int, str]:
    """The month, and a sentence that says why."""
    if record.water_year and (tail == "high" or record.kind != "series"):
        month, reason = record.water_year, "the file's own water year"
    elif record.kind == "annual" and isinstance(record.values.index, pd.DatetimeIndex):
        month = timeline.annual_start(record.values.index)[0]
        reason = "which puts one value in each"
    elif record.kind == "peaks":
        counts = np.bincount(record.months % 12, minlength=12)
        month = int(np.argmin(np.roll(counts, 1) + counts + np.roll(counts, -1))) + 1
        reason = "the season with the fewest events"
    elif (profile := seasonal_profile(record)) is None:
        month, reason = 1, "as the record has no clear season"
    elif tail == "high":
        month = int(profile.argmin()) + 1
        reason = "the driest season, so no flood is cut in two"
    else:
        month = int(profile.argmax()) + 1
        reason = "the wettest season, so no drought is cut in two"
    return month, f"Years start in {MONTHS[month - 1]}, {reason}."
