"""Levels at given yearly rates, with limits by whichever method suits the fit."""

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import require_choice, require_number
from evtcore.estimation.result import Fit
from evtcore.inference.limits import Interval, level_limits
from evtcore.samples.sample import Peaks

INTERVALS = {
    "profile": "profile likelihood",
    "delta": "delta method",
    "none": "no interval",
}


@dataclass(frozen=True)
class Request:
    """Which interval is wanted."""

    method: str | None = "auto"
    confidence: float = 0.95

    def __post_init__(self) -> None:
        require_number("confidence", self.confidence, above=0, below=1)


def interval_methods(fit: Fit) -> tuple[str, ...]:
    """The methods that this fit allows, the best first."""
    return ("profile", "delta")


def levels_at(fit: Fit, rates: Floats) -> Floats:
    return fit.distribution.level(fit.sample.probability(rates))


def band(fit: Fit, rates: Floats, request: Request) -> Interval:
    """Lower and upper limits on the user's scale; NaN where there are none."""
    allowed = interval_methods(fit)
    require_choice("For this fit, interval", request.method, ("auto", *allowed, None))
    method = allowed[0] if request.method == "auto" else request.method
    lower, upper = np.full((2, len(rates)), np.nan)
    used = np.full(len(rates), "none", dtype=object)
    given = np.isfinite(levels_at(fit, rates))
    if method is not None and given.any():
        lower[given], upper[given], used[given] = _likelihood_band(
            fit, rates[given], method, request
        )
    return Interval(lower, upper, used)


def _likelihood_band(fit: Fit, rates: Floats, method: str, request: Request) -> Interval:
    assert fit.solution is not None
    sample = fit.sample
    found = level_limits(fit.solution, -np.log(rates / sample.per_year), method, request.confidence)
    inner, outer = found.lower[0], found.upper[0]
    if isinstance(sample, Peaks) and method != "delta":
        # Short of the threshold the model knows nothing, so no limit is claimed there.
        inner = np.where(inner < sample.sign * sample.threshold, np.nan, inner)
    limits = (inner, outer) if sample.sign > 0 else (-outer, -inner)
    return Interval(*limits, found.method[0])
