"""The level that a bounded fit says can never be passed."""

from dataclasses import dataclass

import numpy as np

from evtcore.errors import EvtError
from evtcore.estimation.result import Fit
from evtcore.inference import quantities
from evtcore.inference.bands import FROM_DRAWS, Request, central
from evtcore.inference.bootstrap import percentiles
from evtcore.inference.levels import require_fit
from evtcore.inference.limits import likelihood_limits


@dataclass(frozen=True)
class Endpoint:
    """The upper limit of floods, or the lower limit of droughts; infinite where there is none."""

    level: float
    lower: float
    upper: float
    interval: str


def endpoint(
    fit: Fit,
    interval: str = "auto",
    confidence: float = 0.95,
    *,
    resamples: int = 1000,
    seed: int = 0,
) -> Endpoint:
    """The fit's limit, with an interval that never reaches inside the data."""
    require_fit(fit)
    request = Request(interval, confidence, resamples, seed)
    sign = fit.sample.sign
    method = request.method_for(fit)
    if method in ("delta", None):
        raise EvtError("A symmetric interval for a limit reaches inside the data. Use the default.")
    level = np.asarray(central(fit, lambda law: law.level(0.0))).item()
    inner, outer = -np.inf, sign * level
    if method in (*FROM_DRAWS, "threshold"):
        draws = sign * request.draws(fit, method).laws.level(0.0).ravel()
        inner, outer = map(float, percentiles(draws, confidence))
    elif fit.solution is not None and np.isfinite(level):
        found = likelihood_limits(fit.solution, quantities.Endpoint(1), method, confidence)
        inner, outer = (
            float(fit.solution.centre[0] + fit.solution.spread[0] * end[0]) for end in found[:2]
        )
        method = str(found.method[0])
    else:
        method = "none"
    # With slopes, the limit at one point says nothing about values seen at others.
    seen = -np.inf if fit.estimator.design else float(np.nanmax(sign * fit.estimator.observed))
    lower, upper = sorted((sign * max(inner, seen), sign * max(outer, seen)))
    return Endpoint(level, lower, upper, method)
