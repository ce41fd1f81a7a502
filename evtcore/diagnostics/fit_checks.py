"""A fit against its own sample: the tables behind the diagnostic plots."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from evtcore.arrays import Floats
from evtcore.diagnostics.summary import histogram
from evtcore.errors import require_choice
from evtcore.inference.fit import Fit
from evtcore.inference.intervals.base import Request
from evtcore.inference.levels import return_levels
from evtcore.inference.periods import period_of, yearly_rate
from evtcore.inference.posterior import PosteriorFit
from evtcore.inference.predictive import predictive_levels
from evtcore.models.distribution import Distribution
from evtcore.records import timeline
from evtcore.records.flags import DIRECTIONS
from evtcore.samples.sample import Peaks, Sample

# a in (rank - a) / (n + 1 - 2a)
PLOTTING_POSITIONS = {
    "gringorten": 0.44,
    "weibull": 0.0,
    "cunnane": 0.4,
    "hazen": 0.5,
    "blom": 0.375,
}
# Events a year. A frequency curve reaches no further towards the common.
COMMONEST_RATE = 12.0


def plotting_positions(size: int, formula: str = "gringorten") -> Floats:
    """The chance of passing each of `size` values, the most extreme first."""
    require_choice("The plotting position", formula, PLOTTING_POSITIONS)
    a = PLOTTING_POSITIONS[formula]
    return (np.arange(1, size + 1) - a) / (size + 1 - 2 * a)


def observations(
    sample: Sample, formula: str = "gringorten", definition: str = "aep"
) -> pd.DataFrame:
    """The sample, most extreme first, with each value's empirical chance and return period.

    `when` is its date in words. `kind` is "observed", "historical", or, for a value that the file
    gives only as a bound, "above", "below" or (with no direction) "censored".
    """
    if sample.chronology is not None:
        require_choice("The plotting position", formula, PLOTTING_POSITIONS)
        table = sample.chronology.positions(PLOTTING_POSITIONS[formula])
        dates = dict(zip(sample.primary.index, _dates_and_kinds(sample)[0], strict=True))
        return table.assign(
            period=period_of(sample.rate(table["chance"].to_numpy()), definition),
            when=[dates.get(year, str(year)) for year in table.index],
        )
    history = sample.history
    values = sample.primary if history is None else pd.concat([history.floods, sample.primary])
    order = np.argsort(-sample.sign * values.to_numpy(), kind="stable")
    ordered = values.iloc[order]
    chance = plotting_positions(len(ordered), formula)
    if history is not None:
        # Hirsch and Stedinger (1987): floods above the perception level speak for all the years.
        above = int((ordered >= history.threshold).sum())
        share = above / (history.years + len(sample.primary))
        rest = share + (1 - share) * plotting_positions(len(ordered) - above, formula)
        chance = np.append(share * plotting_positions(above, formula), rest)
    period = period_of(sample.rate(chance), definition)
    when, kind = (np.array(each)[order] for each in _dates_and_kinds(sample))
    return pd.DataFrame(
        {"value": ordered, "chance": chance, "period": period, "when": when, "kind": kind}
    )


def _dates_and_kinds(sample: Sample) -> tuple[list[str], list[str]]:
    """Of the historical floods, and then of the sample's own values."""
    times, flags = sample.times, sample.record.flags
    kinds = np.full(len(times), "observed", dtype=object)
    for flag in ("historical", "censored", *DIRECTIONS):
        if flag in flags:
            kinds[times.isin(flags[flag])] = flag
    inexact = times.isin(flags.get("inexact_date", []))
    dates = [
        timeline.label(block if vague else time)
        for time, block, vague in zip(times, sample.primary.index, inexact, strict=True)
    ]
    past = [] if sample.history is None else list(map(str, sample.history.floods.index))
    return past + dates, ["historical"] * len(past) + list(kinds)


def comparable_sample(fit: Fit) -> Sample:
    """The sample; with slopes, each value moved by its residual to the fit's own point."""
    if fit.design is None:
        return fit.sample
    chance = np.clip(fit.fitted.beyond(fit.sample.array), 1e-12, 1 - 1e-12)
    moved = pd.Series(distribution_of_one_value(fit).level(chance), fit.sample.primary.index)
    changes: dict[str, Any] = (
        {"frequency": fit.distribution.frequency} if isinstance(fit.sample, Peaks) else {}
    )
    return replace(fit.sample, values=moved, r=1, **changes)


def distribution_of_one_value(fit: Fit) -> Distribution:
    return replace(fit.distribution, frequency=1.0)


def agreement(fit: Fit, formula: str = "gringorten") -> pd.DataFrame:
    """Observed against fitted, most extreme first, with the 95% range of samples from the fit."""
    table = observations(comparable_sample(fit), formula)
    distribution = distribution_of_one_value(fit)
    # A simulated order statistic is a beta variable put through the fit, so its range is exact.
    a = PLOTTING_POSITIONS[formula]
    years = np.full(len(table), float(len(table)))
    if history := fit.sample.history:
        years = np.where(table["value"] >= history.threshold, fit.n + history.years, fit.n)
    elif "years" in table:
        years = table.pop("years").to_numpy()
    rank = np.clip(table["chance"].to_numpy() * (years + 1 - 2 * a) + a, 1, years)
    ends = [
        distribution.level(special.betaincinv(rank, years + 1 - rank, share))
        for share in (0.025, 0.975)
    ]
    return table.assign(
        fitted_chance=distribution.beyond(table["value"].to_numpy()),
        fitted_value=distribution.level(table["chance"].to_numpy()),
        lowest=np.minimum(*ends),
        highest=np.maximum(*ends),
    )[~fit.is_censored(table["value"].to_numpy())]


def residuals(fit: Fit) -> pd.Series:
    """In time order, on the standard normal scale: the larger, the higher the value for the fit."""
    chance = np.clip(fit.fitted.beyond(fit.sample.array), 1e-9, 1 - 1e-9)
    scores = pd.Series(-fit.sample.sign * special.ndtri(chance), fit.sample.primary.index)
    return scores[~fit.is_censored(fit.sample.array)]


def density(fit: Fit) -> tuple[pd.DataFrame, pd.Series]:
    """The sample's histogram, and the fitted density over the same range."""
    bars = histogram(comparable_sample(fit).array, fit.sample.cutoff)
    x = np.linspace(bars["left"].iloc[0], bars["right"].iloc[-1], 200)
    x = x[~fit.is_censored(x)]
    return bars, pd.Series(np.exp(distribution_of_one_value(fit).log_density(x)), x).drop(
        0.0, errors="ignore"
    )


def frequency_curve(fit: Fit, longest: float, request: Request) -> pd.DataFrame:
    """Return levels at enough periods to draw a smooth curve and band."""
    sample = comparable_sample(fit)
    mildest = sample.rate(plotting_positions(len(sample.array), "hazen")[-1:])[0]
    rates = np.geomspace(np.clip(mildest, 1, COMMONEST_RATE), yearly_rate(2)[0], 9)[:-1]
    periods = np.append(period_of(rates, request.definition), np.geomspace(2, longest, 24))
    table = return_levels(fit, periods, **request.arguments)
    levels = table["level"].to_numpy()
    table = table[~np.isnan(levels) & ~fit.is_censored(levels)]
    median = isinstance(fit, PosteriorFit) and not fit.predicts
    if median and request.definition == "aep" and len(table):
        table["predictive"] = predictive_levels(fit, table.index).to_numpy()
    return table


def levels_through_time(fit: Fit, period: float) -> pd.DataFrame:
    """By year: the median and the period's level at that year's own covariates, and, with the
    covariates held, that level with its limits at a few years."""
    design, sample = fit.design, fit.sample
    assert design is not None
    distributions = fit.under(design.yearly)
    years = design.observed.index
    table = pd.DataFrame(
        {
            name: distributions.level(sample.probability(yearly_rate(t)))
            for name, t in (("median", 2), ("level", period))
        },
        years,
    )
    steps = [
        float(term[5:]) + side
        for term in design.terms
        if term.startswith("step:")
        for side in (-1, 0)
    ]
    grid = np.unique(
        [*np.linspace(years[0], years[-1], 6 if design.in_time else 2).round(), *steps]
    ).astype(int)
    held = pd.DataFrame(
        [return_levels(fit, [period], at={"year": year}).iloc[0] for year in grid], grid
    )
    return table.join(
        held[["level", "lower", "upper"]].rename(columns={"level": "held"}), how="outer"
    ).rename_axis("year")
