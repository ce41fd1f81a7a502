"""A Fit by maximum likelihood or by moments."""

import math
from dataclasses import replace

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import NoEstimateError
from evtcore.estimation.covariate_fit import coefficient_names, coefficients
from evtcore.estimation.estimator import Estimator
from evtcore.estimation.optimum import Status
from evtcore.estimation.result import Fit
from evtcore.estimation.solution import Solution
from evtcore.estimation.truncated import solve_truncated
from evtcore.models.distribution import Distribution
from evtcore.models.gev import Weibull
from evtcore.samples.sample import Peaks

# Below this size the likelihood can have two interior maxima.
SMALL_SAMPLE = 30


def estimate(estimator: Estimator) -> Fit:
    if estimator.family.truncated:
        return _truncated(estimator)
    return _by_likelihood(estimator) if estimator.by_newton else _by_moments(estimator)


def _by_likelihood(estimator: Estimator) -> Fit:
    rows = estimator.observed[None]
    solution = estimator.solve(
        rows, "thorough" if len(estimator.sample.primary) < SMALL_SAMPLE else "usual"
    )
    if solution.optimum.status[0] == Status.NONE:
        raise NoEstimateError(_why_none(estimator))
    if isinstance(estimator.family, Weibull) and solution.shape[0] >= 0:
        raise NoEstimateError(
            "No finite Weibull fit exists: the likelihood keeps rising as the limit moves away, "
            f"and the Weibull tends to the Gumbel. The GEV's shape is {solution.shape[0]:.2f}, so "
            "these values show no bound. Use the GEV or the Gumbel."
        )
    if estimator.design is not None:
        return _with_slopes(estimator, solution)
    law = estimator.with_zeros(estimator.laws(solution), rows).at((0, 0))
    if estimator.process:
        solution = solution.with_count(estimator.sample.per_year)
    covariance = np.where(solution.regular[0], solution.covariance()[0], np.nan)
    nll = float(solution.nll[0])
    if estimator.zeros_apart:
        dry, wet = (rows == 0).sum(), (rows != 0).sum()
        nll -= float(dry * np.log(law.zeros) + wet * np.log1p(-law.zeros))
    return _fit(estimator, law, reported_errors(estimator, solution, covariance), nll, solution)


def _with_slopes(estimator: Estimator, solution: Solution) -> Fit:
    design = estimator.design
    sign = estimator.sample.sign
    theta = solution.optimum.theta
    assert design is not None
    law = estimator.laws(solution).at((0, 0))
    if np.isnan(law.scale):
        raise NoEstimateError(
            f"The model gives no peaks at all {design.condition}. Stay nearer to the record."
        )
    names = coefficient_names(design, estimator.family.parameters)
    jacobian = (
        coefficients(design, solution, theta + 1e-20j * np.eye(theta.shape[1]), sign).imag.T * 1e20
    )
    errors = np.sqrt(np.vecdot(jacobian @ solution.covariance()[0], jacobian)) * (
        1 if solution.regular[0] else np.nan
    )
    params, std_errors = (
        dict(zip(names, row.tolist(), strict=True))
        for row in (coefficients(design, solution, theta, sign)[0], errors)
    )
    return Fit(
        law.family.name,
        "mle",
        estimator.sample,
        params,
        std_errors,
        float(solution.nll[0]),
        law,
        estimator,
        solution,
    )


def reported_errors(
    estimator: Estimator, solution: Solution, covariance: Floats
) -> dict[str, float]:
    """Standard errors of the reported parameters, from a covariance of θ."""
    # Complex steps give the exact Jacobian of the report.
    loc, log_scale, shape = (solution.optimum.theta[0] + 1e-20j * np.eye(3)).T
    spread, family = solution.spread[0], estimator.family
    jacobian = (
        np.array(family.report(spread * loc, spread * np.exp(log_scale), shape, 1.0)).imag * 1e20
    )
    errors = np.sqrt(np.vecdot(jacobian @ covariance, jacobian))
    return dict(zip(family.parameters, errors.tolist(), strict=True))


def _by_moments(estimator: Estimator) -> Fit:
    law = estimator.refit(estimator.observed[None]).at((0, 0))
    if not np.isfinite(law.loc + law.scale + law.shape):
        raise NoEstimateError(
            f"No {estimator.family.label} has the moments of these values: all but one are "
            "alike. Check the record."
        )
    if estimator.method != "mle":
        return _fit(estimator, law, {}, math.nan)
    error = float(law.scale) / math.sqrt(np.isfinite(estimator.high(estimator.observed)).sum())
    errors = dict(zip(estimator.family.parameters, (error, error / math.sqrt(2)), strict=True))
    return _fit(estimator, law, errors, float(-law.log_density(estimator.observed).sum()))


def _truncated(estimator: Estimator) -> Fit:
    sample, rows = estimator.sample, estimator.observed[None]
    assert isinstance(sample, Peaks)
    found = solve_truncated(sample.sign * (rows - sample.threshold), estimator.family.has_shape)
    if np.isnan(found.nll[0]):
        raise NoEstimateError(
            f"No {estimator.family.label} fits these {len(sample.primary)} peaks: they do not "
            "thin out towards their largest as a cut-off tail does. Try another threshold, "
            "or the plain GPD, whose negative shape gives a limit too."
        )
    law = estimator.refit(rows).at((0, 0))
    relative, shape = np.sqrt(np.diagonal(found.covariance[0]))
    fit = _fit(
        estimator,
        law,
        {"scale": float(relative * law.scale), "shape": float(shape)},
        float(found.nll[0]),
    )
    return replace(
        fit,
        params={**fit.params, "odds": float(law.cap_odds) * sample.share},
        std_errors={**fit.std_errors, "odds": math.nan},
    )


def _fit(
    estimator: Estimator,
    law: Distribution,
    errors: dict[str, float],
    nll: float,
    solution: Solution | None = None,
) -> Fit:
    params = {name: float(value) for name, value in law.parameters().items()}
    if estimator.zeros_apart:
        errors = errors | {
            "p_zero": math.sqrt(params["p_zero"] * (1 - params["p_zero"]) / len(estimator.observed))
        }
    errors = {name: errors.get(name, math.nan) for name in params}
    return Fit(
        estimator.family.name,
        estimator.method,
        estimator.sample,
        params,
        errors,
        nll,
        law,
        estimator,
        solution,
    )


def _why_none(estimator: Estimator) -> str:
    sample = estimator.sample
    if estimator.design is not None:
        return (
            f"No maximum-likelihood estimate exists with {estimator.design.label}, "
            f"{estimator.design.condition}: the shape runs to a bound, or the scale to zero. "
            "Use fewer terms, or a model without a shape."
        )
    high = sample.sign * sample.array
    ties = int((high == high.min()).sum())
    end = "smallest" if sample.tail == "high" else "largest"
    cause = f" The {end} value is tied {ties} times, which can cause this." if ties > 1 else ""
    return (
        f"No maximum-likelihood estimate of the {estimator.family.label} exists for these "
        f"{len(high)} values: the likelihood keeps rising as the shape grows.{cause} Try "
        "L-moments, a Bayesian fit, or a model without a shape."
    )
