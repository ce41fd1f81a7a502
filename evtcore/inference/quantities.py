"""Functions of θ that the profile likelihood can hold fixed, one for each row of a stack."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.models.likelihood import LOC, SCALE, SHAPE, Derivatives, Problem
from evtcore.models.transform import growth, growth_slopes

# Beyond this reduced variate, solving for the scale is far better conditioned than for the
# location.
SCALE_PIVOT_ABOVE = 1.5


class Quantity(Protocol):
    def take(self, rows: Ints) -> "Quantity": ...

    @property
    def pivot(self) -> Ints:
        """The parameter that `hold` solves for."""

    def derivatives(self, theta: Floats) -> Derivatives:
        """The quantity, its gradient and its Hessian."""

    def hold(self, theta: Floats, value: Floats) -> Floats:
        """θ with its pivot set so that the quantity has that value; NaN where it cannot."""

    def nll_at_bound(self, problem: Problem, value: Floats) -> Floats:
        """The least nll with the quantity held and the shape at -1; infinite if there is none."""


@dataclass(frozen=True, eq=False)
class Level:
    """The level μ + σ·expm1(ξh)/ξ, which is passed exp(-h) times in a block."""

    h: Floats
    loc_held: bool = False

    def take(self, rows: Ints) -> "Level":
        return Level(self.h[rows], self.loc_held)

    @cached_property
    def pivot(self) -> Ints:
        return np.where((self.h > SCALE_PIVOT_ABOVE) | self.loc_held, SCALE, LOC)

    def derivatives(self, theta: Floats) -> Derivatives:
        scale = np.exp(theta[:, SCALE])
        rise = scale * growth(self.h, theta[:, SHAPE])
        first, second = growth_slopes(self.h, theta[:, SHAPE])
        gradient = np.zeros_like(theta)
        hessian = np.zeros((*theta.shape, theta.shape[1]))
        gradient[:, LOC] = 1
        gradient[:, SCALE] = hessian[:, SCALE, SCALE] = rise
        gradient[:, SHAPE] = hessian[:, SCALE, SHAPE] = hessian[:, SHAPE, SCALE] = scale * first
        hessian[:, SHAPE, SHAPE] = scale * second
        return theta[:, LOC] + rise, gradient, hessian

    def hold(self, theta: Floats, value: Floats) -> Floats:
        theta, z = theta.copy(), growth(self.h, theta[:, SHAPE])
        by_scale = self.pivot == SCALE
        loc = np.where(by_scale, theta[:, LOC], value - np.exp(theta[:, SCALE]) * z)
        theta[:, SCALE] = np.where(by_scale, np.log((value - loc) / z), theta[:, SCALE])
        theta[:, LOC] = loc
        return theta

    def nll_at_bound(self, problem: Problem, value: Floats) -> Floats:
        # At shape -1 the upper limit is value + σ·rate.
        rate, count = np.exp(-self.h), problem.total(problem.points)
        room = (problem.bounds * (value[:, None] - problem.x)).sum(axis=1)
        scale = np.maximum(room / count, (problem.highest_point - value) / rate)
        return _nll_at_bound(problem, value + scale * rate, scale)


@dataclass(frozen=True, eq=False)
class Parameter:
    """One element of θ."""

    pivot: Ints

    def take(self, rows: Ints) -> "Parameter":
        return Parameter(self.pivot[rows])

    def derivatives(self, theta: Floats) -> Derivatives:
        gradient = np.eye(theta.shape[1])[self.pivot]
        return np.vecdot(theta, gradient), gradient, np.zeros((*theta.shape, theta.shape[1]))

    def hold(self, theta: Floats, value: Floats) -> Floats:
        return np.where(np.arange(theta.shape[1]) == self.pivot[:, None], value[:, None], theta)

    def nll_at_bound(self, problem: Problem, value: Floats) -> Floats:
        by_loc = Level(np.zeros_like(value)).nll_at_bound(problem, value)
        by_scale = _nll_at_bound(problem, problem.highest_point, np.exp(value))
        return np.select([self.pivot == LOC, self.pivot == SCALE], [by_loc, by_scale], np.inf)


@dataclass(frozen=True, eq=False)
class UpperLimit:
    """The upper limit μ - σ/ξ, or its distance from μ. Solving for ξ keeps a far limit smooth."""

    size: int
    from_loc: bool = False

    def take(self, rows: Ints) -> "UpperLimit":
        return UpperLimit(len(rows), self.from_loc)

    @property
    def pivot(self) -> Ints:
        return np.full(self.size, SHAPE)

    def derivatives(self, theta: Floats) -> Derivatives:
        shape = theta[:, SHAPE]
        reach = -np.exp(theta[:, SCALE]) / shape
        gradient = np.zeros_like(theta)
        hessian = np.zeros((*theta.shape, theta.shape[1]))
        gradient[:, LOC] = not self.from_loc
        gradient[:, SCALE] = hessian[:, SCALE, SCALE] = reach
        gradient[:, SHAPE] = hessian[:, SCALE, SHAPE] = hessian[:, SHAPE, SCALE] = -reach / shape
        hessian[:, SHAPE, SHAPE] = 2 * reach / shape**2
        return theta[:, LOC] * (not self.from_loc) + reach, gradient, hessian

    def hold(self, theta: Floats, value: Floats) -> Floats:
        theta, reach = theta.copy(), value - theta[:, LOC] * (not self.from_loc)
        theta[:, SHAPE] = np.where(reach > 0, -np.exp(theta[:, SCALE]) / reach, np.nan)
        return theta

    def nll_at_bound(self, problem: Problem, value: Floats) -> Floats:
        if self.from_loc:
            return _nll_at_bound(problem, problem.highest_point, value)
        room = (problem.bounds * np.maximum(value[:, None] - problem.x, 0)).sum(axis=1)
        scale = room / problem.total(problem.points) if problem.free[LOC] else value
        return np.where(
            value >= problem.highest_point, _nll_at_bound(problem, value, scale), np.inf
        )


def _nll_at_bound(problem: Problem, limit: Floats, scale: Floats) -> Floats:
    """At shape -1, exp(-h(x)) is (limit - x)/σ."""
    depth = (problem.bounds * np.maximum(limit[:, None] - problem.x, 0)).sum(axis=1)
    nll = problem.total(problem.points) * np.log(scale) + depth / scale
    return np.where(np.isfinite(nll) & (problem.free[LOC] | (scale >= limit)), nll, np.inf)
