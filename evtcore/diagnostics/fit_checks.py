"""A fit against its own sample: the tables behind the diagnostic plots."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from evtcore.arrays import Floats
from evtcore.diagnostics.summary import histogram
from evtcore.errors import require_choice
from evtcore.estimation.result import Fit
from evtcore.inference.levels import return_levels
from evtcore.inference.periods import period_of
from evtcore.samples.sample import Sample

# a in (rank - a) / (n + 1 - 2a)
PLOTTING_POSITIONS = {
    "gringorten": 0.44,
    "weibull": 0.0,
    "cunnane": 0.4,
    "hazen": 0.5,
    "blom": 0.375,
}


def plotting_positions(size: int, formula: str = "gringorten") -> Floats:
    """The chance of passing each of `size` values, the most extreme first."""
    require_choice("The plotting position", formula, PLOTTING_POSITIONS)
    a = PLOTTING_POSITIONS[formula]
    return (np.arange(1, size + 1) - a) / (size + 1 - 2 * a)


def observations(
    sample: Sample, formula: str = "gringorten", definition: str = "aep"
) -> pd.DataFrame:
    """The sample, most extreme first, with each value's empirical chance and return period."""
    history = sample.history
    values = sample.values if history is None else pd.concat([history.floods, sample.values])
    ordered = values.iloc[np.argsort(-sample.sign * values.to_numpy(), kind="stable")]
    chance = plotting_positions(len(ordered), formula)
    if history is not None:
        # Hirsch and Stedinger (1987): floods above the perception level speak for all the years.
        above = int((ordered >= history.threshold).sum())
        share = above / (history.years + len(sample.values))
        rest = share + (1 - share) * plotting_positions(len(ordered) - above, formula)
        chance = np.append(share * plotting_positions(above, formula), rest)
    period = period_of(sample.rate(chance), definition)
    return pd.DataFrame({"value": ordered, "chance": chance, "period": period})


def agreement(fit: Fit, formula: str = "gringorten") -> pd.DataFrame:
    """Observed against fitted, most extreme first, with the 95% range of samples from the fit."""
    table, law = observations(fit.sample, formula), fit.distribution
    # A simulated order statistic is a beta variable put through the fit, so its range is exact.
    a, years = PLOTTING_POSITIONS[formula], np.full(len(table), float(len(table)))
    if history := fit.sample.history:
        years = np.where(table["value"] >= history.threshold, fit.n + history.years, fit.n)
    rank = np.clip(table["chance"].to_numpy() * (years + 1 - 2 * a) + a, 1, years)
    ends = [
        law.level(special.betaincinv(rank, years + 1 - rank, share)) for share in (0.025, 0.975)
    ]
    return table.assign(
        fitted_chance=law.beyond(table["value"].to_numpy()),
        fitted_value=law.level(table["chance"].to_numpy()),
        lowest=np.minimum(*ends),
        highest=np.maximum(*ends),
    )


def residuals(fit: Fit) -> pd.Series:
    """In time order, on the standard normal scale: the larger, the higher the value for the fit."""
    chance = np.clip(fit.distribution.beyond(fit.sample.array), 1e-9, 1 - 1e-9)
    return pd.Series(-fit.sample.sign * special.ndtri(chance), fit.sample.values.index)


def density(fit: Fit) -> tuple[pd.DataFrame, pd.Series]:
    """The sample's histogram, and the fitted density over the same range."""
    bars = histogram(fit.sample.array, getattr(fit.sample, "threshold", None))
    x = np.linspace(bars["left"].iloc[0], bars["right"].iloc[-1], 200)
    return bars, pd.Series(np.exp(fit.distribution.log_density(x)), x).drop(0.0, errors="ignore")


def frequency_curve(
    fit: Fit,
    longest: float = 1000,
    interval: str | None = "auto",
    **options: Any,
) -> pd.DataFrame:
    """Return levels at enough periods to draw a smooth curve and band."""
    periods = np.append(1 + np.geomspace(0.05, 1, 7)[:-1], np.geomspace(2, longest, 24))
    return return_levels(fit, periods, interval, **options).dropna(subset="level")
