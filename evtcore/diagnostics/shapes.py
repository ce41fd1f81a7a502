"""What a sample's shape suggests before any fit: QQ plots and the L-moment ratio diagram."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import special

from evtcore.diagnostics.fit_checks import plotting_positions
from evtcore.errors import EvtError
from evtcore.estimation.lmoments import sample_lmoments
from evtcore.models.catalog import FAMILIES
from evtcore.models.properties import lmoment_ratios
from evtcore.samples.sample import Sample


def qq_tables(sample: Sample) -> dict[str, pd.DataFrame]:
    """For each distribution: its quantiles, the ordered values, and the line through them.

    The Weibull and Pareto plots are of logarithms, so they need positive values.
    """
    if len(sample.array) < 3:
        raise EvtError("A QQ plot needs at least three values.")
    values = sample.sign * np.sort(sample.sign * sample.array)[::-1]
    beyond = plotting_positions(len(values))
    above = beyond if sample.tail == "high" else 1 - beyond
    pairs = {
        "Normal": (-special.ndtri(above), values),
        "Exponential": (-sample.sign * np.log(beyond), values),
        "Gumbel": (-sample.sign * np.log(-np.log1p(-beyond)), values),
    }
    if values.min() > 0:
        pairs["Weibull"] = np.log(-np.log(above)), np.log(values)
        pairs["Pareto"] = -sample.sign * np.log(beyond), np.log(values)
    return {
        name: pd.DataFrame({"quantile": x, "value": y, "line": np.polyval(np.polyfit(x, y, 1), x)})
        for name, (x, y) in pairs.items()
    }


@cache
def lmoment_curves() -> dict[str, pd.DataFrame]:
    """τ₃ and τ₄ along each family's shape; one row for a family without one."""
    shapes = {
        "gev": np.linspace(-1.6, 0.7, 50), "glo": np.linspace(-0.5, 0.7, 50),
        "gno": np.linspace(-1.2, 1.7, 50), "pearson3": np.linspace(-3, 4.5, 50),
        "gpd": np.linspace(-4, 0.65, 80), "gumbel": np.zeros(1), "normal": np.zeros(1),
    }  # fmt: skip
    return {
        name: pd.DataFrame(np.transpose(lmoment_ratios(FAMILIES[name], grid)), columns=["t3", "t4"])
        for name, grid in shapes.items()
    }


def lmoment_summary(sample: Sample) -> pd.Series:
    """Minima are mirrored, so that a positive t₃ always means a long tail of extremes."""
    l1, l2, t3, t4 = sample_lmoments(sample.sign * sample.array)
    return pd.Series({"l1": sample.sign * l1, "l2": l2, "t3": t3, "t4": t4})
