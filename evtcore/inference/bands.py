"""Levels at given yearly rates, with limits by whichever method suits the fit."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from evtcore.arrays import Floats
from evtcore.errors import require_choice, require_count, require_number
from evtcore.estimation.bayes import BayesFit
from evtcore.estimation.result import Fit
from evtcore.inference.bootstrap import Draws, bootstrap, percentiles
from evtcore.inference.limits import Interval, level_limits, normal_quantile
from evtcore.models.distribution import Distribution
from evtcore.samples.sample import Peaks

INTERVALS = {
    "rstar": "r* (corrected profile likelihood)",
    "rstar+profile": "r* on one side, profile likelihood on the other",
    "profile": "profile likelihood",
    "exact": "exact theory",
    "delta": "delta method",
    "bootstrap": "parametric bootstrap",
    "resampling": "resampling bootstrap",
    "threshold": "bootstrap of the threshold's choice, with r*",
    "credible": "posterior quantiles",
    "none": "no method",
}
BOOTSTRAPS = ("bootstrap", "resampling")
FROM_DRAWS = (*BOOTSTRAPS, "credible")


@dataclass(frozen=True)
class Request:
    """Which interval is wanted."""

    method: str | None = "auto"
    confidence: float = 0.95
    resamples: int = 1000
    seed: int = 0

    def __post_init__(self) -> None:
        require_number("confidence", self.confidence, above=0, below=1)
        require_count("resamples", self.resamples, 20, 100_000)
        require_count("seed", self.seed, 0, 2**63)

    def method_for(self, fit: Fit) -> str | None:
        allowed = interval_methods(fit)
        require_choice("For this fit, interval", self.method, ("auto", *allowed, None))
        return allowed[0] if self.method == "auto" else self.method

    def draws(self, fit: Fit, method: str) -> Draws:
        if isinstance(fit, BayesFit):
            return Draws(fit.laws, 0)
        return bootstrap(fit, method, int(self.resamples), int(self.seed))


def interval_methods(fit: Fit) -> tuple[str, ...]:
    """The methods that this fit allows, the best first."""
    if fit.method == "bayes":
        return ("credible",)
    if fit.method != "mle":
        return BOOTSTRAPS
    if fit.model == "mixture":
        return ("profile",)
    if fit.distribution.family.truncated:  # resampled data cannot see beyond their maximum
        return ("bootstrap",)
    if fit.estimator.design is not None:
        # Resampled years would lose their covariates, and simulated peaks would keep their dates.
        return ("rstar", "profile", "delta", *("bootstrap",) * (not fit.estimator.process))
    analytic = ("rstar", "profile", "delta") if fit.solution else ("exact", "delta")
    if fit.estimator.zeros_apart and fit.sample.tail == "low":
        # The share of dry years decides low levels, and only a bootstrap lets it vary.
        return BOOTSTRAPS
    return (*analytic, *BOOTSTRAPS, *("threshold",) * (fit.model in ("gpd", "point_process")))


def levels_at(fit: Fit, rates: Floats) -> Floats:
    chance = fit.sample.probability(rates)
    chance = np.where(chance <= fit.distribution.frequency * 1.000001, chance, np.nan)
    return central(fit, lambda law: law.level(chance))


def central(fit: Fit, quantity: Callable[[Distribution], Floats]) -> Floats:
    """A quantity's estimate: for a Bayesian fit, its posterior median."""
    if isinstance(fit, BayesFit):
        return np.quantile(quantity(fit.laws), 0.5, axis=0, method="lower")
    return quantity(fit.distribution)


def band(fit: Fit, rates: Floats, request: Request) -> Interval:
    """Lower and upper limits on the user's scale; NaN where there are none."""
    method, sample = request.method_for(fit), fit.sample
    lower, upper = np.full((2, len(rates)), np.nan)
    used = np.full(len(rates), "none", dtype=object)
    given = ~np.isnan(levels_at(fit, rates))
    if method is None or not given.any():
        return Interval(lower, upper, used)
    chance = sample.probability(rates[given])
    if method == "threshold":
        # Percentiles stop short on the dangerous side, so the r* limits are the least it gives.
        known = band(fit, rates[given], replace(request, method="rstar"))
        low, high = percentiles(request.draws(fit, method).laws.level(chance), request.confidence)
        lower[given] = np.minimum(low, known.lower)
        upper[given] = np.maximum(high, known.upper)
        used[given] = method
    elif method in FROM_DRAWS:
        levels = request.draws(fit, method).laws.level(chance)
        lower[given], upper[given] = percentiles(levels, request.confidence)
        used[given] = method
    else:
        chance = np.minimum(chance / (1 - fit.distribution.zeros), 1 - 1e-9)
        find = _likelihood_limits if fit.solution else _normal_limits
        *limits, used[given] = find(fit, chance, method, request.confidence)
        ends = [fit.distribution.family.from_high(limit, sample.sign) for limit in limits]
        ends = [np.maximum(end, 0) for end in ends] if fit.estimator.zeros_apart else ends
        lower[given], upper[given] = ends if sample.sign > 0 else ends[::-1]
    if isinstance(sample, Peaks) and method != "delta":
        # Short of the threshold the model knows nothing, so no limit is claimed there.
        inner = lower if sample.sign > 0 else upper
        inner[sample.sign * (inner - sample.threshold) < 0] = np.nan
    return Interval(lower, upper, used)


def _likelihood_limits(fit: Fit, chance: Floats, method: str, confidence: float) -> Interval:
    assert fit.solution is not None
    law = fit.distribution
    events = chance * law.per_year if isinstance(fit.sample, Peaks) else -np.log1p(-chance)
    lower, upper, used = (
        part[0] for part in level_limits(fit.solution, -np.log(events), method, confidence)
    )
    if fit.model == "mixture":  # a continuous density pulls the estimate from the tail's own
        lower = np.minimum(lower, law.level(chance))
        upper = np.maximum(upper, law.level(chance))
    return Interval(lower, upper, used)


def _normal_limits(fit: Fit, chance: Floats, method: str, confidence: float) -> Interval:
    """A normal quantile has a pivot: the non-central t."""
    law = fit.distribution
    size = np.isfinite(fit.estimator.high(fit.sample.array)).sum()
    z, side = -special.ndtri(chance), np.array([[-1], [1]])
    if method == "delta":
        limits = z + side * normal_quantile(confidence) * np.sqrt((1 + z**2 / 2) / size)
    else:
        limits = special.nctdtrit(
            size - 1, z * np.sqrt(size), (1 + side * confidence) / 2
        ) / np.sqrt(size - 1)
    lower, upper = law.loc + law.scale * limits
    return Interval(lower, upper, np.full(len(z), method))
