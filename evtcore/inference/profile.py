"""Profile likelihood limits for a stack of quantities.

With ψ held, r = ±√(2(ℓ̂ - ℓ(ψ))), and a limit is where r, or a correction of it, reaches the
normal quantile. Everything here is on the standardised scale of the problem.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats, Ints
from evtcore.estimation.newton import Minimum, minimise
from evtcore.estimation.solution import Solution
from evtcore.inference.quantities import Level, Quantity
from evtcore.models.likelihood import LOC, SCALE, SHAPE, Derivatives, Problem

# A search runs over u, with ψ = ψ̂ ± width·sinh(u). Past this u the limit counts as infinite.
FARTHEST = 20.0
HEAVY_SHAPE = 0.5
# The likelihood has a spike at huge shapes. A held fit that gets this far is on its way there.
RUNAWAY_SHAPE = 4.0
TOLERANCE = 2e-5

# correction(rows, held fit, its Jacobian dθ/dη, |r|) gives the statistic to use in place of |r|.
Correction = Callable[[Ints, Minimum, Floats, Floats], Floats]


def runaway_shape(solution: Solution) -> Floats:
    return np.fmax(RUNAWAY_SHAPE, solution.shape + 1)


def tangent(quantity: Quantity, gradient: Floats) -> Floats:
    """dθ/dη along the surface where the quantity is held; the pivot's column is zero."""
    rows, pivot = np.arange(len(gradient)), quantity.pivot
    jacobian = np.eye(gradient.shape[1])[None].repeat(len(gradient), axis=0)
    jacobian[rows, pivot] -= gradient / gradient[rows, pivot, None]
    return jacobian


@np.errstate(all="ignore")
def fit_holding(solution: Solution, quantity: Quantity, value: Floats, *starts: Floats) -> Minimum:
    """The best fit with the quantity held at `value` and a shape of -1 or more."""
    problem = solution.problem

    def objective(theta: Floats, rows: Ints) -> Derivatives:
        every, each = len(rows) == len(value), np.arange(len(rows))
        held, own = (quantity, problem) if every else (quantity.take(rows), problem.take(rows))
        theta = held.hold(theta, value[rows])
        nll, gradient, hessian = own.derivatives(theta)
        _, normal, bend = held.derivatives(theta)
        jacobian = tangent(held, normal)
        multiplier = gradient[each, held.pivot] / normal[each, held.pivot]
        hessian = jacobian.mT @ (hessian - multiplier[:, None, None] * bend) @ jacobian
        nll = np.where(theta[:, SHAPE] < -1, np.inf, nll)
        return nll, np.vecmat(gradient, jacobian), hessian

    free = np.array(problem.free) & (np.arange(len(problem.free)) != quantity.pivot[:, None])
    start = _feasible_start(problem, quantity, value, starts)
    found = minimise(objective, start, free, 45, runaway_shape(solution))
    nll, converged = found.value, found.converged
    if problem.free[SHAPE] and problem.slopes is None and problem.spans is None:
        at_bound = quantity.nll_at_bound(problem, value)
        nll, converged = np.minimum(nll, at_bound), converged & (nll <= at_bound)
    return Minimum(quantity.hold(found.theta, value), nll, found.hessian, converged)


def _feasible_start(
    problem: Problem, quantity: Quantity, value: Floats, starts: tuple[Floats, ...]
) -> Floats:
    """The best of the starts; where all are outside the support, one moved towards the Gumbel."""

    def usable(rows: Ints, theta: Floats) -> Floats:
        """The nll; but a search that starts next to the bound would not leave it."""
        least_shape = np.where(quantity.pivot[rows] == SHAPE, -1, -0.98)
        own = problem if len(rows) == len(problem) else problem.take(rows)
        return np.where(theta[:, SHAPE] < least_shape, np.inf, own.nll(theta))

    rows = np.arange(len(value))
    candidates = np.array([quantity.hold(start, value) for start in starts])
    nll = np.array([usable(rows, theta) for theta in candidates])
    best = candidates[nll.argmin(axis=0), rows]
    rows = rows[np.isinf(nll.min(axis=0))]
    theta = starts[-1][rows].copy()
    for attempt in range(14):
        if not len(rows):
            break
        held = quantity.take(rows)
        if problem.free[SHAPE]:
            theta[:, SHAPE] *= 0.8 if attempt < 6 else 0.3
        # Where the shape follows from the scale and has passed -1, the scale must shrink.
        theta[:, 3:] *= 1 if attempt < 8 else 0.5
        too_short = held.hold(theta, value[rows])[:, SHAPE] < -1
        theta[:, SCALE] += np.where(too_short, -0.2, 0.1 * (attempt + 1))
        if problem.free[LOC]:
            lost = np.isnan(held.hold(theta, value[rows])).any(axis=1)
            theta[lost, LOC] += (value[rows] - held.derivatives(theta)[0])[lost]
        best[rows] = held.hold(theta, value[rows])
        outside = np.isinf(usable(rows, best[rows]))
        rows, theta = rows[outside], theta[outside]
    return best


class Limits(NamedTuple):
    distance: Floats  # u
    theta: Floats
    found: Bools  # False where the statistic jumps over its target, or is undefined


class Axis(NamedTuple):
    """ψ = origin + unit·sinh(start + pace·u), where u is the distance searched."""

    origin: Floats
    unit: Floats
    start: Floats
    pace: Floats

    @classmethod
    def of(cls, origin: Floats, unit: Floats, estimate: Floats, error: Floats) -> "Axis":
        """u counts standard errors near the estimate; a negative error makes ψ fall with it."""
        pace = np.clip(error / np.hypot(unit, estimate - origin), -1, 1)
        return cls(origin, unit, np.arcsinh((estimate - origin) / unit), pace)

    def value(self, distance: Floats, rows: Ints | slice = slice(None)) -> Floats:
        origin, unit, start, pace = (part[rows] for part in self)
        return origin + unit * np.sinh(start + pace * distance)

    def distance(self, value: Floats) -> Floats:
        return (np.arcsinh((value - self.origin) / self.unit) - self.start) / self.pace


@dataclass(frozen=True, eq=False)
class Search:
    """One limit for each row: the upper where `side` is 1, the lower where it is -1."""

    solution: Solution
    quantity: Quantity
    side: Floats
    critical: float
    axis: Axis
    first: Limits

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, solution: Solution, quantity: Quantity, side: Floats, critical: float) -> "Search":
        theta = solution.optimum.theta
        estimate, gradient, _ = quantity.derivatives(theta)
        direction = np.matvec(solution.covariance(), gradient)
        error = np.sqrt(np.vecdot(gradient, direction))
        width = np.fmax(error, 0.05 * ~solution.regular)
        # Under a heavy tail, a level is uncertain by a factor of its height above the location.
        by_factor = (theta[:, SHAPE] > HEAVY_SHAPE) & isinstance(quantity, Level)
        origin = np.where(by_factor, theta[:, LOC], estimate)
        unit = np.where(by_factor, np.exp(theta[:, SCALE]), width)
        axis = Axis.of(origin, unit, estimate, side * width)
        # The Wald step in θ follows the quantity's curvature; the step in ψ would not.
        step = np.nan_to_num(direction * (side * critical / error)[:, None])
        guess = theta + step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / 0.7, 1)
        distance = axis.distance(quantity.derivatives(guess)[0])
        distance = np.where(distance > 0.05, np.minimum(distance, 3), 1)
        first = Limits(distance, guess, np.isfinite(estimate))
        return cls(solution, quantity, side, critical, axis, first)

    @np.errstate(all="ignore")
    def run(self, first: Limits | None = None, correction: Correction | None = None) -> Limits:
        """The secant method on u, kept inside a bracket once there is one."""
        distance, guess, wanted = (part.copy() for part in first or self.first)
        size = len(distance)
        rows = np.flatnonzero(wanted & np.isfinite(distance))
        inside, outside = np.zeros(size), np.full(size, np.inf)
        last, last_error = np.zeros(size), np.full(size, -self.critical)
        theta = self.solution.optimum.theta.copy()
        found = np.zeros(size, dtype=bool)
        ceiling = runaway_shape(self.solution)
        lost = np.zeros(size, dtype=bool)
        for iteration in range(70):
            if not len(rows):
                break
            at = distance[rows]
            held, error = self._try(rows, at, guess[rows], theta[rows], correction)
            inside[rows] = np.where(error < 0, at, inside[rows])
            outside[rows] = np.where(error >= 0, at, outside[rows])
            low, high = inside[rows], outside[rows]
            secant = at - error * (at - last[rows]) / (error - last_error[rows])
            trusted = (secant > low) & (secant < high) & (iteration < 12 or iteration % 2 == 0)
            farthest = low + np.maximum(0.7, 0.3 * low)
            following = np.where(
                np.isfinite(high),
                np.where(trusted, secant, (low + high) / 2),
                np.where(trusted, np.minimum(secant, farthest), farthest),
            )
            ran_away = held.theta[:, SHAPE] >= ceiling[rows]
            lost[rows] = np.where(error >= 0, ran_away, lost[rows])
            # A bracket that closes on a jump: to the spike, or to a bound of the support.
            closed = high - low < np.where(lost[rows] | ran_away, 0.05, 1e-4)
            arrived = (np.abs(error) < np.where(closed, 0.01, TOLERANCE)) & ~ran_away
            stuck = closed | np.isnan(error)
            to_spike = (ran_away & (error < 0)) | (closed & lost[rows])
            endless = (error < 0) & (at > FARTHEST)
            endless |= to_spike & (self.side[rows] > 0) & (correction is None)
            usable = held.converged[:, None]
            ahead = (held.theta - theta[rows]) * ((following - at) / (at - last[rows]))[:, None]
            # Go on from the last good fit; but after one at the bound, from the interior.
            heavy = held.theta[:, SHAPE, None] > HEAVY_SHAPE
            afresh = np.where(heavy, theta[rows], self.solution.optimum.theta[rows])
            afresh[:, SHAPE] = np.maximum(afresh[:, SHAPE], -0.6)
            guess[rows] = np.where(usable, held.theta + ahead, afresh)
            theta[rows] = np.where(usable, held.theta, afresh)
            last[rows], last_error[rows] = at, error
            going_on = np.where(stuck, np.where(closed, high, low), following)
            distance[rows] = np.where(arrived, at, np.where(endless, np.inf, going_on))
            found[rows] = arrived | endless
            rows = rows[~(arrived | endless | stuck)]
        return Limits(distance, theta, found)

    def _try(
        self, rows: Ints, at: Floats, guess: Floats, previous: Floats, correction: Correction | None
    ) -> tuple[Minimum, Floats]:
        """The held fits at these distances, and how far their statistic is past its target."""
        quantity, solution = self.quantity.take(rows), self.solution.take(rows)
        held = fit_holding(solution, quantity, self.axis.value(at, rows), guess, previous)
        root = np.sqrt(2 * np.maximum(held.value - solution.optimum.nll, 0))
        if correction is not None:
            root = correction(
                rows, held, tangent(quantity, quantity.derivatives(held.theta)[1]), root
            )
        return held, root - self.critical
