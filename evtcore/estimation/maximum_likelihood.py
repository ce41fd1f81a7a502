"""A Fit by maximum likelihood."""

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import NoEstimateError
from evtcore.estimation.optimum import Status
from evtcore.estimation.result import Fit
from evtcore.estimation.solution import Solution, solve_excesses, solve_maxima
from evtcore.models.distribution import Distribution
from evtcore.models.family import Family
from evtcore.samples.sample import Peaks, Sample

# Below this size the likelihood can have two interior maxima.
SMALL_SAMPLE = 30


def solve(family: Family, sample: Sample, values: Floats, thorough: bool = False) -> Solution:
    """Fits to each row of `values`, which are samples like `sample`, on the user's scale."""
    high = sample.sign * values
    if isinstance(sample, Peaks):
        threshold = sample.sign * sample.threshold
        return solve_excesses(high - threshold, threshold, family.has_shape, thorough)
    return solve_maxima(high, family.has_shape, thorough)


def fit_by_likelihood(family: Family, sample: Sample) -> Fit:
    values = sample.array
    solution = solve(family, sample, values[None], thorough=len(values) < SMALL_SAMPLE)
    if solution.optimum.status[0] == Status.NONE:
        raise NoEstimateError(_why_none(family, sample))
    distribution = Distribution(
        family, solution.loc[0], solution.scale[0], solution.shape[0], sample.sign
    )
    params = {name: float(value) for name, value in distribution.parameters().items()}
    errors = np.sqrt(np.diagonal(solution.covariance()[0]))
    errors = errors * [solution.spread[0], solution.scale[0], 1]
    if not solution.regular[0]:
        errors[:] = np.nan
    by_name = dict(zip(("loc", "scale", "shape"), errors.tolist(), strict=True))
    std_errors = {name: by_name[name] for name in params}
    nll = float(solution.nll[0])
    return Fit(family.name, "mle", sample, params, std_errors, nll, distribution, solution)


def _why_none(family: Family, sample: Sample) -> str:
    high = sample.sign * sample.array
    ties = int((high == high.min()).sum())
    end = "smallest" if sample.tail == "high" else "largest"
    cause = f" The {end} value is tied {ties} times, which can cause this." if ties > 1 else ""
    return (
        f"No maximum-likelihood estimate of the {family.label} exists for these {len(high)} "
        f"values: the likelihood keeps rising as the shape grows.{cause} Try L-moments, or a "
        "model without a shape."
    )
