"""Risk over a structure's life, and the level for an accepted risk."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from evtcore.arrays import Floats
from evtcore.errors import require_count, require_number
from evtcore.estimation.bayes import BayesFit
from evtcore.estimation.result import Fit
from evtcore.inference import conditions
from evtcore.inference.levels import require_fit, return_levels, return_periods
from evtcore.inference.predictive import predictive_chance


def _life(fit: Fit, years: float, at: Mapping[str, float] | None) -> tuple[Fit, Floats | None, str]:
    """The fit at the life's start, its years if they differ from each other, and a caution."""
    require_fit(fit)
    require_number("The design life", years, above=0)
    fit = conditions.at(fit, at)
    design = fit.estimator.design
    if design is None or not design.in_time:
        return fit, None, " ".join(conditions.extrapolation(design))
    span = design.point["year"] + np.arange(
        require_count("With a trend, the design life", years, 1, 10_000)
    )
    return fit, span, " ".join(conditions.extrapolation(design, span[-1]))


def risk(
    fit: Fit, level: float, years: float, *, at: Mapping[str, float] | None = None, **interval: Any
) -> pd.Series:
    """The chance that the level is passed at least once in so many years, with its limits.

    With a trend, the life starts in `at["year"]`, by default the record's last. `interval` takes
    the interval arguments of `return_levels`.
    """
    fit, span, caution = _life(fit, years, at)
    if span is not None:
        fit, years = conditions.Span(fit, span).equivalent(require_number("The level", level))
    row = return_periods(fit, [level], **interval).iloc[0]
    yearly = row[["probability", "probability_lower", "probability_upper"]].to_numpy(dtype=float)
    with np.errstate(divide="ignore"):
        found = pd.Series(
            [*-np.expm1(years * np.log1p(-yearly)), caution], ["risk", "lower", "upper", "caution"]
        )
    if isinstance(fit, BayesFit):
        found["predictive"] = predictive_chance(fit, np.array([level]), years)[0]
    return found


def design_level(
    fit: Fit, risk: float, years: float, *, at: Mapping[str, float] | None = None, **interval: Any
) -> pd.Series:
    """The level with that chance of being passed in so many years, as a row of `return_levels`."""
    total = -np.log1p(-require_number("The accepted risk", risk, above=0, below=1))
    fit, span, caution = _life(fit, years, at)
    if span is not None:
        life = conditions.Span(fit, span)
        fit, years = life.equivalent(life.level(total))
    period = max(-1 / np.expm1(-total / years), 1 + 1e-9)
    interval["definition"] = "aep"
    row = return_levels(fit, [period], **interval).iloc[0].copy()
    if span is not None:
        at_start = " ".join(conditions.extrapolation(fit.estimator.design))
        row["caution"] = f"{caution} {row['caution'].removeprefix(at_start).strip()}".strip()
        row.name = None
    return row
