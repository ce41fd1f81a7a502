"""Annual maxima with their chronology, from stated bounds or from those that the flags suggest."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from evtcore import wording
from evtcore.arrays import Bools, Floats, Ints
from evtcore.errors import EvtError, require_choice
from evtcore.records.bounds import Bounds, Period, YearInterval
from evtcore.records.flags import FLAGS
from evtcore.samples.chronology import Chronology
from evtcore.samples.sample import Blocks, Sample

PROPOSED, NONE = "proposed", "none"
NO_PERIOD, ALTERED = "outside every period", "regulated or urbanised"
FEWEST_NATURAL = 10  # peaks, for the regulated ones to be left out


def why_no_bounds(sample: Sample) -> str | None:
    if isinstance(sample, Blocks) and sample.block == "year" and sample.r == 1 and sample.sign > 0:
        return None
    return f"Flow intervals and perception thresholds go with annual maxima, not {sample.label}."


def _flagged(blocks: Blocks, flag: str) -> Bools:
    """For each row of the table of blocks."""
    table = blocks.table
    times = pd.Index(table["date"]) if "date" in table else table.index
    return np.asarray(times.isin(blocks.record.flags.get(flag, [])))


def _altered(blocks: Blocks) -> Bools:
    return _flagged(blocks, "known_regulation") | _flagged(blocks, "urbanised")


def _is_historical(blocks: Blocks) -> Bools:
    return (blocks.table["reason"] == FLAGS["historical"]).to_numpy()


def part_years(blocks: Blocks) -> pd.Series:
    """The maxima of the years that are left out for their gaps."""
    table = blocks.table
    values, kept = table["value"].to_numpy(), table["kept"].to_numpy()
    gaps = [
        why.endswith("observed") or why == FLAGS["incomplete"] for why in table["reason"].tolist()
    ]
    return table["value"][gaps & (values > values[kept].min(initial=np.inf))]


def propose_bounds(blocks: Blocks, regulated: bool | None = None) -> Bounds:
    """Those that the file states; else those that its flags and historical floods suggest."""
    record, table = blocks.record, blocks.table
    if "bounds" in record.stated and blocks.history is None:
        stated = Bounds.of(record.stated["bounds"])
        return stated if regulated is None else stated._replace(regulated=regulated)
    kept, values = table["kept"].to_numpy(), table["value"]
    periods = [Period(int(table.index[0]), int(table.index[-1]), comment="Gauged")]
    intervals: list[YearInterval] = []
    assumed: list[str] = []
    altered = _altered(blocks) & kept
    needed = bool(altered.any() and (kept & ~altered).sum() < FEWEST_NATURAL)
    regulated = needed if regulated is None else regulated
    if not regulated and not (kept & ~altered).any():
        raise EvtError("Every peak is of the regulated or urbanised river, so none would be left.")
    if altered.any():
        used = "are used, for want of others" if needed else "are used"
        fate = used if regulated else "are left out"
        years = wording.ranges(table.index[altered])
        assumed.append(f"Peaks of the regulated or urbanised river {fate}: {years}.")
    kept = kept & (regulated | ~altered)
    periods[0] = periods[0]._replace(
        first=int(table.index[kept][0]), last=int(table.index[kept][-1])
    )
    gauged = values[kept]
    for period, floods, words in _historical_periods(blocks, gauged, regulated):
        periods += period
        intervals += floods
        assumed.append(words)
    median = values[kept & ~_flagged(blocks, "censored")].median()
    for flag, side in (("below", "less"), ("above", "greater")):
        bounded = values[_flagged(blocks, flag) & kept]
        # The test for low outliers allows no upper threshold among the ordinary peaks.
        for year, value in bounded[(bounded > median) | (flag == "below")].items():
            low, high = (value, np.inf) if flag == "below" else (0.0, value)
            periods.append(Period(year, year, low, high, f"Peak {side} than the figure given"))
        if len(bounded):
            years = wording.ranges(bounded.index)
            assumed.append(f"These peaks count only as {side} than the figure given: {years}.")
    return Bounds(tuple(periods), tuple(intervals), regulated, tuple(assumed))


def _historical_periods(
    blocks: Blocks, gauged: pd.Series, regulated: bool
) -> Iterator[tuple[list[Period], list[YearInterval], str]]:
    """For each run of ungauged years with a historical flood: the periods, the floods that need an
    interval, and what is assumed."""
    table, amount = blocks.table, blocks.record.amount
    if history := blocks.history:
        span = np.setdiff1d(np.arange(history.first_year, history.last_year + 1), gauged.index)
        floods = [YearInterval(year, q, q, True) for year, q in history.floods.items()]
        yield (
            _runs(span, history.threshold),
            floods,
            _words(span, amount(history.threshold), floods),
        )
        return
    past = table.loc[_is_historical(blocks) & (regulated | ~_altered(blocks)), "value"]
    since = dict(map(tuple, blocks.record.stated.get("highest_since", ())))
    observed = table.index[table["value"].notna() & ~_is_historical(blocks)]
    # A gauged flood that is the highest since an earlier year speaks for the years between.
    telling = gauged[[since.get(year, year) < observed[0] for year in gauged.index]]
    gap = np.searchsorted(observed, past.index)
    for number in np.union1d(gap, [0] * len(telling)).astype(int):
        own = past[gap == number]
        witnesses = pd.concat([own, telling]) if number == 0 else own
        first = min(since.get(year, year) for year in witnesses.index)
        first = observed[number - 1] + 1 if number else first
        last = observed[number] - 1 if number < len(observed) else own.index.max()
        span = np.arange(first, last + 1)
        threshold = _plausible_threshold(witnesses, own, len(span), gauged)
        if threshold is None:
            yield (
                [],
                [],
                (
                    f"The historical floods of {wording.ranges(own.index)} are left out: the gauge "
                    "passed them too often for them to be the greatest of their time."
                ),
            )
            continue
        lesser = [YearInterval(year, 0.0, threshold) for year in own.index[own < threshold]]
        words = _words(span, amount(threshold), own[own >= threshold])
        yield _runs(span, threshold), lesser, words


def _plausible_threshold(
    witnesses: pd.Series, floods: pd.Series, years: int, gauged: pd.Series
) -> float | None:
    """The least flood that the gauge has not passed far more often than those years did."""
    for level in np.unique(witnesses[witnesses > 0]):
        then, now = (floods >= level).sum(), (gauged >= level).sum()
        if special.bdtr(then, then + now, years / (years + len(gauged))) >= 0.025 or now <= 1:
            return float(level)
    return None


def _runs(years: Ints, threshold: float) -> list[Period]:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return [Period(int(run[0]), int(run[-1]), threshold, np.inf, "Historical") for run in runs]


def _words(years: Ints, threshold: str, floods: Any) -> str:
    but = f" but the {len(floods)} on record" if len(floods) else ""
    return f"In {wording.ranges(years.tolist())} no flood{but} reached {threshold}."


def _completed(blocks: Blocks, given: Mapping[str, Any]) -> Bounds:
    """Without periods, they add to the proposal: historical floods must not pass for gauged."""
    bounds = Bounds.of(given)
    if bounds.periods:
        return bounds
    proposal = propose_bounds(blocks, given.get("regulated"))
    own = [each.year for each in bounds.intervals]
    listed = blocks.table.index
    uncovered = [
        Period(year, year)
        for year in own
        if listed[0] <= year <= listed[-1]
        and not any(each.first <= year <= each.last for each in proposal.periods)
    ]
    others = [each for each in proposal.intervals if each.year not in own]
    return proposal._replace(
        periods=(*proposal.periods, *uncovered),
        intervals=(*others, *bounds.intervals),
        part_years=bounds.part_years,
    )


def with_bounds(blocks: Blocks, given: Mapping[str, Any] | str = PROPOSED) -> Blocks:
    """The same maxima with their chronology, and without the years that it leaves out."""
    if reason := why_no_bounds(blocks):
        raise EvtError(reason)
    if isinstance(given, str):
        require_choice("bounds, if not a dict,", given, [PROPOSED, NONE])
    bounds = propose_bounds(blocks) if isinstance(given, str) else _completed(blocks, given)
    table, periods = blocks.table, bounds.periods
    partial = part_years(blocks) if bounds.part_years else pd.Series()
    spans = [*(Period(year, year) for year in partial.index), *periods]
    first = min(each.first for each in spans)
    years = np.arange(first, max(each.last for each in spans) + 1)
    least, most = np.full((2, len(years)), np.inf)
    for period in spans:
        span = slice(period.first - first, period.last - first + 1)
        least[span], most[span] = period.lower, period.upper
    rows = table.index.get_indexer(years)

    def by_year(flags: Bools) -> Bools:
        return flags[rows] & (rows >= 0)

    altered = _altered(blocks) & (not bounds.regulated)
    usable = by_year((table["kept"].to_numpy() | _is_historical(blocks)) & ~altered)
    value = np.where(usable, table["value"].to_numpy()[rows], np.nan)
    historic = by_year(_is_historical(blocks) | _flagged(blocks, "historical")) & usable
    lower = np.where(usable & ~by_year(_flagged(blocks, "below")), value, -np.inf)
    upper = np.where(usable, np.where(by_year(_flagged(blocks, "above")), np.inf, value), least)
    refused = by_year(table["value"].notna().to_numpy()) & ~usable
    known = usable | (~refused & (least != 0))
    by_user = set(blocks.settings.get("exclude", ()))
    at_least = [YearInterval(y, q, np.inf) for y, q in partial.items() if least[y - first] <= q]
    for each in (*at_least, *bounds.intervals):
        at = each.year - first
        if not (0 <= at < len(years)) or least[at] == np.inf:
            raise EvtError(f"{each.year} has an interval, but lies in no period. Add one for it.")
        lower[at] = -np.inf if each.lower == 0 != each.upper else each.lower
        upper[at], known[at] = each.upper, True
        historic[at] = each.historic or (historic[at] and lower[at] > -np.inf)
    known &= (least < np.inf) & (np.isfinite(lower) | np.isfinite(upper))
    known &= ~np.isin(years, list(by_user))
    least[least == 0] = -np.inf
    _require_seen(blocks, years[known], *(each[known] for each in (lower, upper, least, most)))

    own = known & by_year(table["kept"].to_numpy()) & usable & ~historic
    order = np.concatenate([np.flatnonzero(own), np.flatnonzero(known & ~own)])
    cells = np.where(own, value, -np.inf)
    columns = (each[order] for each in (years, lower, upper, least, most, historic, cells))
    if not own.any():
        raise EvtError("No gauged peak is left inside the periods. Add one for the gauged years.")
    dropped = table["kept"] & ~table.index.isin(years[own])
    reasons = np.select(
        [altered, _flagged(blocks, "historical")], [ALTERED, FLAGS["historical"]], NO_PERIOD
    )
    table["reason"] = np.where(dropped, reasons, table["reason"])
    table["kept"] &= ~dropped
    return replace(
        blocks,
        values=blocks.values[blocks.values.index.isin(years[own])],
        table=table,
        history=None,
        chronology=Chronology(*columns, bounds),  # type: ignore[call-arg]
    )


def _require_seen(
    blocks: Blocks, years: Ints, lower: Floats, upper: Floats, least: Floats, most: Floats
) -> None:
    under, over = np.isfinite(lower) & (upper < least), np.isfinite(upper) & (lower > most)
    for wrong, side, level in ((under, "under", least), (over, "above", most)):
        if wrong.any():
            row, amount = wrong.argmax(), blocks.record.amount
            others = (
                f" So are those of {wording.ranges(years[wrong][1:])}." if wrong.sum() > 1 else ""
            )
            raise EvtError(
                f"The peak of {years[row]}, {amount(upper[row], 7)}, is {side} its own perception "
                f"threshold of {amount(level[row], 7)}, yet it was measured.{others} Give gauged "
                "years a period of their own, from 0 to infinity, or change the threshold."
            )
