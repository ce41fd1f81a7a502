"""Block extremes: the highest or lowest value of each year, season or month."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from evtcore import wording
from evtcore.arrays import Ints
from evtcore.errors import (
    EvtError,
    is_same,
    require_choice,
    require_count,
    require_list,
    require_number,
)
from evtcore.frozen import Later, given, uncopied
from evtcore.records import timeline
from evtcore.records.flags import FLAGS, LEFT_OUT
from evtcore.records.record import Record, RecordLike, as_record
from evtcore.samples.coverage import block_coverage, block_labels, season_months
from evtcore.samples.history import make_history
from evtcore.samples.largest import lesser_floods
from evtcore.samples.perception import NONE, PROPOSED, why_no_bounds, with_bounds
from evtcore.samples.sample import Blocks, Sample, SampleLike, Tail, tail_sign
from evtcore.samples.seasons import propose_year_start

NO_DATA = "no data"
BY_USER = "left out by the user"
_ABSENT_OR_KEPT = pd.Series([NO_DATA, ""]).array


def block_extremes(
    record: RecordLike,
    block: str = "year",
    year_start: int | None = None,
    tail: Tail = "high",
    r: int = 1,
    min_coverage: float = 0.8,
    *,
    season: tuple[int, int] | None = None,
    include: Collection[int | str] = (),
    exclude: Collection[int | str] = (),
    run: int | str = "auto",
    history: Mapping[str, Any] | None = None,
    bounds: Mapping[str, Any] | str | None = None,
) -> Blocks:
    """The extreme of each block that has enough data. Nothing is ever filled in.

    A year that spans New Year is named after the year in which it ends, unless the file says
    otherwise. With the r largest, `values` repeats the year for each; a year with fewer keeps what
    it has.

    Args:
        record: A record, a Series or an array.
        block: "year" or "month".
        year_start: The first month of the year, 1 to 12; proposed by default.
        tail: "high" for floods, or "low" for droughts.
        r: How many separate floods to take from each year.
        min_coverage: The share of a block that must have been observed.
        season: A first and a last month, such as (11, 3).
        include: Blocks to put back, by year or, for months, as "2001-03".
        exclude: Blocks to leave out, named likewise.
        run: With r above 1, the time steps that must part two floods, or "auto".
        history: Floods from before the gauge: a dict of `first_year`, `last_year`, the `threshold`
            above which no flood could have gone unnoticed, and those `floods` by year.
        bounds: Flow intervals and perception thresholds: "proposed" for those that the file states
            or its flags suggest, or a dict of `periods` and `intervals` (docs/bulletin-17c.md).
            By default only those that the file states; "none" sets those aside too.
    """
    record = as_record(record)
    if not is_same(bounds, NONE) and (bounds is not None or "bounds" in record.stated):
        choices = {"season": season, "include": include, "exclude": exclude, "history": history}
        plain = block_extremes(
            record,
            block,
            year_start,
            tail,
            r,
            min_coverage,
            run=run,
            bounds=NONE,
            **choices,  # type: ignore[arg-type]
        )
        if bounds is None and (why_no_bounds(plain) or history is not None):
            return plain
        bounds = PROPOSED if bounds is None else bounds
        return replace(with_bounds(plain, bounds), settings={**plain.settings, "bounds": bounds})
    sign = tail_sign(tail)
    require_choice("block", block, ("year", "month"))
    season = require_list("season", season) or record.season
    window = season_months(season)
    r = require_count("r", r, 1, 30)
    if r > 1 and (block == "month" or history is not None):
        raise EvtError("The r largest go with annual blocks, without historical floods.")
    if not 0 <= require_number("min_coverage", min_coverage) <= 1:
        raise EvtError(f"min_coverage is a share from 0 to 1, such as 0.8, not {min_coverage}.")
    if year_start is not None:
        year_start = require_count("year_start", year_start, 1, 12)
    if record.kind != "series" and (block == "month" or season):
        raise EvtError("Months and seasons need a record of dated readings at a steady step.")
    if record.kind in ("peaks", "largest") and tail == "low":
        raise EvtError("This record lists only high peaks, so it holds no yearly minima.")
    include, exclude = require_list("include", include), require_list("exclude", exclude)
    settings = {
        "block": block,
        "year_start": year_start,
        "tail": tail,
        "r": r,
        "min_coverage": min_coverage,
        "season": season,
        "include": include,
        "exclude": exclude,
        "history": history,
        "run": run,
    } | ({"bounds": NONE} if "bounds" in record.stated else {})
    start, notes = _year_start(record, year_start, window if season else None, tail, block)
    if (
        not (record.dated or record.flags or include or exclude or history is not None)
        and record.kind != "largest"
        and r == 1
    ):
        later: Any = Later(_as_they_are, record)  # a fit does not read it
        return Blocks(
            given(uncopied(record, "values")), tail, record, notes, settings, later, block, start
        )
    table = _every_block(record, block, start, window, sign)
    table["reason"] = _reasons(record, table, min_coverage)
    if include or exclude:
        _apply_choices(table, include, exclude)
    table["kept"] = table["reason"] == ""
    found = table["row"].count()
    tops = table.pop("row")[table["kept"]].dropna().astype(int)
    if not table["kept"].any():
        raise EvtError(
            f"No {block} is left: none has {min_coverage:.0%} of its data, or all were left out. "
            "Lower the coverage needed, choose a season, or use a longer record."
        )
    values = table.loc[table["kept"], "value"]
    if record.kind == "annual" and (merged := len(record.values) - found) > 0:
        notes += (
            f"{wording.count(merged, 'value')} shared a year with a more extreme one, and "
            "gave way to it.",
        )
    if r > 1:
        labels = record.values.index.to_numpy()
        if record.dated:
            labels = np.where(
                np.isin(record.months % 12, window),
                block_labels(record, block, start, window, record.months),
                -(10**6),
            )
        lesser, parted = lesser_floods(record, labels, tops, r, run, tail)
        values = pd.concat([values, lesser]).sort_index(kind="stable").rename_axis("year")
        notes = notes + parted
    per_year = len(window) if block == "month" else 1
    if history is not None and (tail == "low" or block == "month" or record.kind == "undated"):
        raise EvtError("Historical floods go with annual maxima whose years are known.")
    past = None if history is None else make_history(history, values.index)
    return Blocks(
        values, tail, record, notes, settings, table, block, start, per_year, history=past, r=r
    )


def _as_they_are(record: Record) -> pd.DataFrame:
    """The table of values known by year or position alone; a fraction of the general way's cost."""
    series = record.values
    index = series.index
    every = (
        index if record.kind == "undated" else pd.RangeIndex(index[0], index[-1] + 1, name="year")
    )
    values = np.full(len(every), np.nan)
    rows = index.to_numpy() - index[0] if len(every) > len(index) else slice(None)
    values[rows] = series.to_numpy()
    kept = ~np.isnan(values)
    reasons = _ABSENT_OR_KEPT.take(kept.astype(int))
    return pd.DataFrame({"value": values, "reason": reasons, "kept": kept}, every, copy=False)


def propose_history(blocks: Blocks) -> dict[str, Any] | None:
    """The `history` that the peaks marked as historical suggest, if there are any."""
    table = blocks.table
    floods = table.loc[table["reason"] == FLAGS["historical"], "value"]
    earlier = floods[floods.index < blocks.primary.index.min()]
    # Those in gaps of the gauged years are often ordinary floods, and say nothing of other years.
    floods = earlier if len(earlier) else floods
    if floods.empty or blocks.tail == "low":
        return None
    first = int(floods.index.min())
    last = int(max(floods.index.max(), blocks.values.index.min() - 1))
    by_year = {int(year): float(value) for year, value in floods.items()}
    return {
        "first_year": first,
        "last_year": last,
        "threshold": float(floods.min()),
        "floods": by_year,
    }


def _year_start(
    record: Record, chosen: int | None, season: Ints | None, tail: str, block: str
) -> tuple[int | None, tuple[str, ...]]:
    if record.kind == "undated":
        return None, ("The values have no dates, so each is taken as one year's extreme.",)
    if not record.dated or block == "month":
        return record.water_year if block == "year" else None, ()
    if season is not None:
        # Starting the year anywhere else could cut the season in two.
        start = int(season[0]) + 1
        note = f"Only {wording.MONTHS[season[0]]} to {wording.MONTHS[season[-1]]} counts."
        return start, (note,)
    if chosen is None or record.kind == "annual":
        start, note = propose_year_start(record, tail)
    else:
        start, note = chosen, f"Years start in {wording.MONTHS[chosen - 1]}."
    if start != 1:
        note += (
            f" Each is named after the year it {'starts' if record.named_by_start else 'ends'} in."
        )
    if record.kind == "annual":
        note = "The record already holds one value a year, and is taken as it is. " + note
    return start, (note,)


def _every_block(
    record: Record, block: str, start: int | None, window: Ints, sign: float
) -> pd.DataFrame:
    """A row for each block from the first to the last, with the position of its extreme."""
    values = record.values.to_numpy()
    rows = np.arange(len(values))
    if record.dated:
        rows = rows[np.isin(record.months % 12, window)]
        if not len(rows):
            raise EvtError("The record has no value in that season. Choose other months.")
        labels = block_labels(record, block, start, window, record.months[rows])
    else:
        labels = record.values.index.to_numpy()
    # The record is in time order, so each block is one run of rows.
    starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))
    heights = sign * values[rows]
    tops = np.repeat(np.maximum.reduceat(heights, starts), np.diff(starts, append=len(rows)))
    reached = np.flatnonzero(heights == tops)
    best = pd.Series(rows[reached[np.searchsorted(reached, starts)]], labels[starts])
    table = pd.DataFrame({"value": values[best], "row": best}, index=best.index)
    if record.dated:
        table.insert(1, "date", record.values.index[best.to_numpy()])
    if record.kind in ("series", "peaks"):
        coverage = block_coverage(record, block, start, window)
        table = table.reindex(coverage.index).assign(coverage=coverage)
    elif record.kind != "undated":
        table = _with_absent_years(record, table, start)
    if block == "month":
        table.index = pd.Index([f"{m // 12:04d}-{m % 12 + 1:02d}" for m in table.index])
    return table.rename_axis("position" if record.kind == "undated" else block)


def _with_absent_years(record: Record, table: pd.DataFrame, start: int | None) -> pd.DataFrame:
    if record.rejected is not None and len(record.rejected):
        dates = record.rejected.index
        years = timeline.water_years(record.months_of(dates), start or 1, record.named_by_start)
        rejected = pd.DataFrame({"value": record.rejected.to_numpy(), "date": dates}, index=years)
        table = table.combine_first(rejected[~rejected.index.duplicated()])[table.columns]
    historical = table["row"].isin(np.flatnonzero(record.flagged("historical")))
    gauged = table.index[~historical] if not historical.all() else table.index
    return table.reindex(table.index.union(np.arange(gauged.min(), gauged.max() + 1)))


def _reasons(record: Record, table: pd.DataFrame, min_coverage: float) -> list[str]:
    """Why each block is left out; empty where it is kept."""
    reasons, rows = np.full(len(table), "", dtype=object), table["row"].to_numpy(dtype=float)
    coverage = table["coverage"].to_numpy() if "coverage" in table else np.ones(len(table))
    thin = coverage < min_coverage - 1e-9
    reasons[thin] = [f"only {np.floor(100 * share):.0f}% observed" for share in coverage[thin]]
    if record.kind == "annual":
        for flag in LEFT_OUT:
            reasons[np.isin(rows, np.flatnonzero(record.flagged(flag)))] = FLAGS[flag]
    reasons[np.isnan(rows)] = "rejected by the agency"
    empty = np.isnan(table["value"].to_numpy())
    reasons[empty] = NO_DATA
    if record.kind == "peaks":
        reasons[empty & (coverage > 0)] = "no peak listed"
    return list(reasons)


def _apply_choices(
    table: pd.DataFrame, include: Collection[int | str], exclude: Collection[int | str]
) -> None:
    for label in (*include, *exclude):
        if label not in table.index:
            first, last = table.index[[0, -1]]
            raise EvtError(f"There is no block {label!r}; they run from {first} to {last}.")
    for label in include:
        if np.isnan(table.loc[label, "value"]):
            raise EvtError(f"{label} has no value, so it cannot be put back.")
    table.loc[list(include), "reason"] = ""
    table.loc[list(exclude), "reason"] = BY_USER


def as_sample(data: SampleLike) -> Sample:
    """A sample as it is, or the annual maxima of a record, a Series or an array."""
    return data if isinstance(data, Sample) else block_extremes(as_record(data, "sample"))
