"""Bootstraps. Each gives a column of distributions, whose spread is the uncertainty."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from evtcore.arrays import Floats
from evtcore.estimation.discrepancy import discrepancies
from evtcore.estimation.moments import Parameters, match
from evtcore.estimation.result import Fit
from evtcore.estimation.solution import solve_excesses
from evtcore.models.distribution import Distribution
from evtcore.samples.sample import Peaks
from evtcore.samples.thresholds import FEWEST_PEAKS, peak_pool
from evtcore.seeds import generator

# Shapes to try, in rough standard errors from the estimate.
SHAPE_STEPS = np.array([-12, -7, -4, -2.6, -1.6, -0.8, 0, 0.8, 1.6, 2.6, 4, 7, 12])


RECHOICES = 200


class Draws(NamedTuple):
    laws: Distribution
    failed: int


def bootstrap(fit: Fit, method: str, resamples: int, seed: int) -> Draws:
    """By simulating from the model, by redrawing the data, or by choosing the threshold afresh."""
    key = method, resamples, seed
    if key not in fit.draws:
        rng, estimator = generator(seed), fit.estimator
        if fit.capped is not None and isinstance(fit.sample, Peaks):
            capped = bootstrap(fit.capped, method, resamples, seed)
            return Draws(capped.laws.uncapped(fit.sample.share), capped.failed)
        if method == "threshold":
            resamples = min(resamples, RECHOICES)
            laws = _choosing_afresh(fit, resamples, rng)
        elif method == "resampling":
            laws = estimator.refit(estimator.resample(resamples, rng))
        elif estimator.by_newton:
            laws = estimator.refit(estimator.simulate(fit.fitted, resamples, rng))
        else:
            laws = _inverted(fit, resamples, rng)
        if estimator.family.truncated:
            laws = _with_pivoted_cap(fit, laws, rng)
        if isinstance(fit.sample, Peaks):
            laws = replace(
                laws, frequency=laws.frequency * rng.gamma(fit.n, 1 / fit.n, (resamples, 1))
            )
        good = np.isfinite(laws.loc + laws.scale + laws.shape).ravel()
        if len(fit.draws) > 5:
            fit.draws.clear()
        fit.draws[key] = Draws(laws.at(good), int((~good).sum()))
    return fit.draws[key]


@np.errstate(all="ignore")
def _inverted(fit: Fit, resamples: int, rng: np.random.Generator) -> Distribution:
    """For each set of random numbers, the parameters that would have given the observed estimate.

    This is the implicit bootstrap (Guerrier and others, 2019). It is exact without a shape, and
    unlike percentiles it undoes the estimator's bias instead of doubling it.
    """
    estimator, law = fit.estimator, fit.distribution
    family = law.family
    size = int(np.isfinite(estimator.high(estimator.observed)).sum())
    scores = np.sort(rng.standard_normal((resamples, size)), axis=1)
    origin = None if estimator.threshold is None else 0.0

    def estimates(z: Floats) -> Parameters:
        return match(family, estimator.method, z, origin)

    shape = np.zeros(resamples)
    if family.has_shape:
        grid = law.shape + SHAPE_STEPS * family.shape_unit / np.sqrt(size)
        # Quantiles are interpolated for this search, as some families' are slow.
        knots = np.linspace(scores.min(), scores.max(), 400)
        nearest = np.rint((scores - knots[0]) / (knots[1] - knots[0])).astype(int)
        found = np.array(
            [estimates(family.isf(special.ndtr(-knots), at)[nearest])[2] for at in grid]
        )
        found = np.where(np.isnan(found), np.copysign(1e6, SHAPE_STEPS)[:, None], found)
        above = np.clip((found < law.shape).sum(axis=0), 1, len(grid) - 1)
        low, high = (found[row, np.arange(resamples)] for row in (above - 1, above))
        share = np.clip(np.nan_to_num((law.shape - low) / (high - low)), 0, 1)
        shape = grid[above - 1] + share * np.diff(grid)[above - 1]
    loc, scale, _ = estimates(family.isf(special.ndtr(-scores), shape[:, None]))
    laws = replace(law, loc=law.loc - law.scale / scale * loc, scale=law.scale / scale, shape=shape)
    if estimator.zeros_apart:
        laws = replace(laws, zeros=rng.beta(fit.n - size + 0.5, size + 0.5, resamples))
    return laws.at(np.s_[:, None])


def _with_pivoted_cap(fit: Fit, laws: Distribution, rng: np.random.Generator) -> Distribution:
    """Caps beyond the observed record: G(largest)/G(cap) is the largest of n uniform numbers."""
    record = fit.sample.extreme
    below_record = 1 - replace(laws, cap_odds=0.0).beyond(record)
    below_cap = np.minimum(below_record / rng.random(below_record.shape) ** (1 / fit.n), 1)
    return replace(laws, cap_odds=1 / below_cap - 1)


def _choosing_afresh(fit: Fit, resamples: int, rng: np.random.Generator) -> Distribution:
    """Resamples all separate events, and lets each resample choose its own threshold."""
    sample = fit.sample
    assert isinstance(sample, Peaks)
    events = peak_pool(sample.record, sample.run, sample.tail).heights
    drawn = np.sort(rng.choice(events, (resamples, len(events))), axis=1)[:, ::-1]
    counts = np.unique((np.linspace(0.1, 1, 10) * (len(events) - 1)).astype(int))
    counts = counts[counts > FEWEST_PEAKS]
    gaps = discrepancies([drawn[:, :k] - drawn[:, [k]] for k in counts], rng, 12, 100)
    count = counts[np.argmin(gaps, axis=0)]
    threshold = drawn[np.arange(resamples), count]
    excesses = np.where(np.arange(len(events)) < count[:, None], drawn - threshold[:, None], np.nan)
    found = solve_excesses(excesses, effort="quick")
    laws = replace(
        fit.distribution,
        loc=threshold,
        scale=found.scale,
        shape=found.shape,
        frequency=count / fit.n,
    )
    return laws.at(np.s_[:, None])


def percentiles(values: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Along the first axis. No interpolation, so an infinite draw gives an infinite limit."""
    tail = (1 - confidence) / 2
    if not len(values):
        return np.full(values.shape[1:], np.nan), np.full(values.shape[1:], np.nan)
    return np.quantile(values, tail, axis=0, method="lower"), np.quantile(
        values, 1 - tail, axis=0, method="higher"
    )
