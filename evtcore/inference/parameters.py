"""A fit's parameters: their intervals, their profile likelihood, and the moments they imply."""

from dataclasses import replace

import numpy as np
import pandas as pd

from evtcore.arrays import Floats
from evtcore.errors import EvtError, require_choice
from evtcore.estimation.bayes import BayesFit
from evtcore.estimation.newton import restrict
from evtcore.estimation.point_estimate import reported_errors
from evtcore.estimation.result import Fit
from evtcore.inference.bands import FROM_DRAWS, Request, interval_methods
from evtcore.inference.bootstrap import percentiles
from evtcore.inference.levels import require_fit
from evtcore.inference.limits import likelihood_limits, normal_quantile
from evtcore.inference.profile import fit_holding
from evtcore.inference.quantities import Endpoint, Parameter, Quantity
from evtcore.models import properties
from evtcore.models.information import gev_information, gpd_information
from evtcore.models.likelihood import LOC, SCALE, SHAPE


def parameter_methods(fit: Fit) -> tuple[str, ...]:
    if fit.method == "bayes":
        return ("credible",)
    if fit.estimator.design is not None:
        return ("profile", "wald")
    drawn = tuple(method for method in interval_methods(fit) if method in FROM_DRAWS)
    if fit.solution is None or fit.model == "mixture":
        return drawn + ("wald",) * (fit.method == "mle")
    return ("profile", "wald", *("expected",) * _has_expected_information(fit), *drawn)


def parameter_intervals(
    fit: Fit,
    interval: str = "auto",
    confidence: float = 0.95,
    *,
    resamples: int = 1000,
    seed: int = 0,
) -> pd.DataFrame:
    """A row for each parameter: estimate, standard error, lower, upper and the method.

    `interval` is "profile", "wald" (by the observed information), "expected" (Wald, by the
    expected information), "bootstrap" or "resampling".
    """
    require_fit(fit)
    request = Request(interval, confidence, resamples, seed)
    allowed = parameter_methods(fit)
    require_choice("For this fit, interval", interval, ("auto", *allowed))
    method = allowed[0] if interval == "auto" else interval
    table = fit.table()
    if method == "expected":
        table["std_error"] = pd.Series(_expected_errors(fit))
    arm = normal_quantile(confidence) * table["std_error"]
    table = table.assign(
        lower=table["estimate"] - arm, upper=table["estimate"] + arm, interval=method
    )
    if isinstance(fit, BayesFit):
        table["lower"], table["upper"] = percentiles(fit.posterior.to_numpy(), confidence)
    elif method in FROM_DRAWS:
        with np.errstate(divide="ignore", invalid="ignore"):
            for name, values in request.draws(fit, method).laws.parameters().items():
                table.loc[name, ["lower", "upper"]] = np.ravel(
                    percentiles(np.ravel(values), confidence)
                )
                table.loc[name, "std_error"] = np.std(values, ddof=1)
    elif method == "profile":
        table["interval"] = np.where(table.index.isin(profiled_names(fit)), method, "wald")
        for name in profiled_names(fit):
            table.loc[name, ["lower", "upper"]] = np.sort(
                _to_user(fit, name, _profile_limits(fit, name, confidence))
            )
    return table


def _has_expected_information(fit: Fit) -> bool:
    problem = fit.solution.problem if fit.solution else None
    return problem is not None and not isinstance(problem.bounds, np.ndarray)


def _expected_errors(fit: Fit) -> dict[str, float]:
    solution = fit.solution
    assert solution is not None
    if not solution.regular[0]:
        return {}
    problem = solution.problem
    _, log_scale, shape = solution.optimum.theta[0]
    free = np.array(problem.free)
    units = np.array([np.exp(-log_scale), 1, 1])
    one = (gev_information if free[LOC] else gpd_information)(shape) * np.outer(units, units)
    covariance = np.linalg.inv(restrict(one * problem.total(problem.points)[0], free))
    return reported_errors(fit.estimator, solution, covariance * np.outer(free, free))


def _slope_names(fit: Fit) -> list[str]:
    return [name for name in fit.params if ":" in name]


def profiled_names(fit: Fit) -> list[str]:
    if fit.estimator.design and fit.method == "mle":  # the others are not elements of θ
        return [name for name in fit.params if name.startswith(("loc:", "log_scale:", "shape"))]
    return (
        [name for name in fit.params if name != "p_zero"]
        if "profile" in parameter_methods(fit)
        else []
    )


def _quantity(fit: Fit, name: str, size: int) -> Quantity:
    if ":" in name:
        return Parameter(np.full(size, 3 + _slope_names(fit).index(name)))
    if fit.model == "weibull" and name != "power":
        return Endpoint(size, from_loc=name == "scale")
    return Parameter(
        np.full(size, {"loc": LOC, "scale": SCALE, "shape": SHAPE, "power": SHAPE}[name])
    )


def _profile_limits(fit: Fit, name: str, confidence: float) -> Floats:
    assert fit.solution is not None
    return np.concatenate(
        likelihood_limits(fit.solution, _quantity(fit, name, 1), "profile", confidence)[:2]
    )


def _to_user(fit: Fit, name: str, values: Floats) -> Floats:
    assert fit.solution is not None
    centre, spread = fit.solution.centre[0], fit.solution.spread[0]
    if (design := fit.estimator.design) and ":" in name:
        unit = fit.sample.sign * spread if name.startswith("loc:") else 1
        return values * unit / design.spread[_slope_names(fit).index(name)]
    if name in ("loc", "endpoint"):
        return fit.sample.sign * (centre + spread * values)
    if name == "scale":
        return spread * (values if fit.model == "weibull" else np.exp(values))
    return np.where(values < 0, -1 / values, np.inf) if name == "power" else values


def profile_likelihood(fit: Fit, name: str) -> pd.Series:
    """The deviance, 2(ℓ̂ - ℓ), across a parameter's plausible values."""
    if fit.solution is None:
        raise EvtError("A profile likelihood needs an extreme value model fitted by likelihood.")
    require_choice("The parameter", name, profiled_names(fit))
    centre = _quantity(fit, name, 1).derivatives(fit.solution.optimum.theta)[0][0]
    low, high = _profile_limits(fit, name, 0.99)
    high = min(high, centre + 12 * (centre - low)) if centre > low + 1e-3 else high
    grid = np.unique(
        np.append(
            np.linspace(max(low, centre - 50), centre, 20),
            np.linspace(centre, min(high, centre + 50), 30),
        )
    )
    stack = fit.solution.take(np.zeros(len(grid), dtype=int))
    held = fit_holding(stack, _quantity(fit, name, len(grid)), grid, stack.optimum.theta)
    curve = pd.Series(2 * (held.value - stack.optimum.nll), _to_user(fit, name, grid))
    return curve[np.isfinite(curve) & np.isfinite(curve.index)].sort_index()


def distribution_summary(fit: Fit) -> pd.Series:
    """The mean, median, mode and variance of one block extreme or peak under the fit."""
    require_fit(fit)
    law = replace(fit.distribution, frequency=1.0)
    mean, variance = properties.mean_and_variance(law)
    values = {
        "mean": mean,
        "median": law.level(0.5),
        "mode": properties.mode(law),
        "variance": variance,
    }
    return pd.Series(values).astype(float)
