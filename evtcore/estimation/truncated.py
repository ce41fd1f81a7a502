"""The GPD under an unknown cap (Beirlant, Fraga Alves and Reynkens, 2017).

Given the largest excess, the others are a sample truncated at it, whatever the cap.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.estimation.newton import minimise
from evtcore.estimation.optimum import inside_support
from evtcore.estimation.solution import solve_excesses
from evtcore.models.likelihood import SCALE, SHAPE, Derivatives, Problem
from evtcore.models.transform import reduced


class Truncated(NamedTuple):
    scale: Floats  # NaN where there is no estimate
    shape: Floats
    nll: Floats
    covariance: Floats  # of (log σ, ξ)
    beyond_largest: Floats  # a, the uncapped chance of passing the largest excess
    peaks: Floats

    @property
    def odds(self) -> Floats:
        """The odds that a peak would have passed the cap."""
        return np.maximum(0, (self.beyond_largest - 1 / self.peaks) / (1 - self.beyond_largest))


@np.errstate(all="ignore")
def solve_truncated(excesses: Floats, free_shape: bool) -> Truncated:
    plain = solve_excesses(excesses, free_shape=free_shape, effort="quick")
    x, each = plain.problem.x, np.arange(len(excesses))
    points = np.broadcast_to(plain.problem.points, x.shape).copy()
    points[each, x.argmax(axis=1)] = 0
    others = replace(plain.problem, points=points)
    count = points.sum(axis=1)
    largest = x.max(axis=1, keepdims=True)
    # A bare bound of weight 1 is the chance of passing it, with all its derivatives.
    top = Problem(largest, np.zeros_like(largest), np.ones_like(largest))

    def objective(theta: Floats, rows: Ints) -> Derivatives:
        value, gradient, hessian = others.take(rows).derivatives(theta)
        a, slope, bend = top.take(rows).derivatives(theta)
        slope = slope / (1 - a)[:, None]
        bend = bend / (1 - a)[:, None, None]
        k = count[rows]
        outer = slope[:, :, None] * slope[:, None, :]
        value = np.where(a < 1 - 1e-7, value + k * np.log1p(-a), np.inf)
        return value, gradient - k[:, None] * slope, hessian - k[:, None, None] * (bend + outer)

    start = np.nan_to_num(plain.optimum.theta)
    start[:, SHAPE] = np.maximum(start[:, SHAPE], -0.3)
    theta, nll, hessian, converged = minimise(
        objective, inside_support(plain.problem, start), np.array(others.free), 60
    )
    # A tail that ends before the largest value contradicts it, so the plain fit stands there.
    contradicted = (top.nll(theta) == 0) & plain.interior
    theta[contradicted], hessian[contradicted] = (
        part[contradicted] for part in (plain.optimum.theta, plain.optimum.hessian)
    )
    nll[contradicted] = objective(theta, each)[0][contradicted]
    found = contradicted | (converged & (top.nll(theta) > 0))
    theta[~found], covariance = np.nan, np.full_like(hessian, np.nan)
    covariance[found] = np.linalg.inv(hessian[found])
    scale, shape = np.exp(theta[:, SCALE]), theta[:, SHAPE]
    beyond = np.exp(-reduced(largest[:, 0] / scale, shape))
    nll = np.where(found, nll + count * np.log(plain.spread), np.nan)
    return Truncated(
        scale * plain.spread, shape, nll, covariance[:, SCALE:, SCALE:], beyond, count + 1
    )
