"""Risk over a structure's life, and the level for an accepted risk."""

from typing import Any

import numpy as np
import pandas as pd

from evtcore.errors import require_number
from evtcore.estimation.result import Fit
from evtcore.inference.levels import return_levels, return_periods


def risk(fit: Fit, level: float, years: float, **interval: Any) -> pd.Series:
    """The chance that the level is passed at least once in so many years: risk, lower, upper.

    `interval` takes the interval arguments of `return_levels`.
    """
    years = require_number("The design life", years, above=0)
    row = return_periods(fit, [level], **interval).iloc[0]
    yearly = row[["probability", "probability_lower", "probability_upper"]].to_numpy(dtype=float)
    with np.errstate(divide="ignore"):
        return pd.Series(-np.expm1(years * np.log1p(-yearly)), ["risk", "lower", "upper"])


def design_level(fit: Fit, risk: float, years: float, **interval: Any) -> pd.Series:
    """The level with that chance of being passed in so many years, as a row of `return_levels`."""
    years = require_number("The design life", years, above=0)
    risk = require_number("The accepted risk", risk, above=0, below=1)
    period = max(-1 / np.expm1(np.log1p(-risk) / years), 1 + 1e-9)
    return return_levels(fit, [period], **interval).iloc[0]
