"""A fit against its own sample: the tables behind the diagnostic plots."""

import numpy as np
import pandas as pd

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
    ordered = sample.values.iloc[np.argsort(-sample.sign * sample.array, kind="stable")]
    chance = plotting_positions(len(ordered), formula)
    period = period_of(sample.rate(chance), definition)
    return pd.DataFrame({"value": ordered, "chance": chance, "period": period})


def agreement(fit: Fit, formula: str = "gringorten") -> pd.DataFrame:
    """Observed against fitted, as probabilities and as quantiles."""
    table = observations(fit.sample, formula)
    return table.assign(
        fitted_chance=fit.distribution.beyond(table["value"].to_numpy()),
        fitted_value=fit.distribution.level(table["chance"].to_numpy()),
    )


def density(fit: Fit) -> tuple[pd.DataFrame, pd.Series]:
    """The sample's histogram, and the fitted density over the same range."""
    bars = histogram(fit.sample.array, getattr(fit.sample, "threshold", None))
    x = np.linspace(bars["left"].iloc[0], bars["right"].iloc[-1], 200)
    return bars, pd.Series(np.exp(fit.distribution.log_density(x)), x)


def frequency_curve(
    fit: Fit,
    longest: float = 1000,
    interval: str | None = "auto",
    confidence: float = 0.95,
    definition: str = "aep",
) -> pd.DataFrame:
    """Return levels at enough periods to draw a smooth curve and band."""
    periods = np.append(1 + np.geomspace(0.05, 1, 7)[:-1], np.geomspace(2, longest, 24))
    return return_levels(fit, periods, interval, confidence, definition).dropna(subset="level")
