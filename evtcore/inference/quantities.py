"""Functions of θ that the profile likelihood can hold fixed, one for each row of a stack."""

from dataclasses import dataclass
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

    def take(self, rows: Ints) -> "Level":
        return Level(self.h[rows])

    @property
    def pivot(self) -> Ints:
        return np.where(self.h > SCALE_PIVOT_ABOVE, SCALE, LOC)

    def derivatives(self, theta: Floats) -> Derivatives:
        scale = np.exp(theta[:, SCALE])
        rise = scale * growth(self.h, theta[:, SHAPE])
        first, second = growth_slopes(self.h, theta[:, SHAPE])
        gradient, hessian = np.zeros_like(theta), np.zeros((*theta.shape, theta.shape[1]))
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
        # At shape -1 the upper limit is value + σ·rate, and exp(-h(x)) is (limit - x)/σ.
        rate, count = np.exp(-self.h), problem.total(problem.points)
        room = (problem.bounds * (value[:, None] - problem.x)).sum(axis=1)
        scale = np.maximum(room / count, (problem.highest_point - value) / rate)
        depth = np.maximum((value + scale * rate)[:, None] - problem.x, 0)
        nll = count * np.log(scale) + (problem.bounds * depth).sum(axis=1) / scale
        return np.where(np.isfinite(nll), nll, np.inf)
