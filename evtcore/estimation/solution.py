"""Samples as likelihood problems on standardised data, and their solutions."""

from dataclasses import dataclass, replace

import numpy as np

from evtcore.arrays import Floats, Ints, Numbers
from evtcore.estimation.lmoments import sample_lmoments
from evtcore.estimation.newton import restrict
from evtcore.estimation.optimum import Effort, Optimum, Status, maximise_likelihood
from evtcore.models.family import Family
from evtcore.models.gev import GEV, approximate_shape
from evtcore.models.likelihood import LOC, SCALE, SHAPE, Problem
from evtcore.models.transform import growth

_COMPLEX_STEPS = 1e-20j * np.eye(3)


@dataclass(frozen=True, eq=False)
class Solution:
    """Likelihood fits to a stack of samples of maxima x = centre + spread · problem.x."""

    problem: Problem
    optimum: Optimum
    centre: Floats
    spread: Floats

    def take(self, rows: Ints) -> "Solution":
        parts = self.problem.take(rows), self.optimum.take(rows)
        return Solution(*parts, self.centre[rows], self.spread[rows])

    def at(self, theta: Floats) -> "Solution":
        """The same problems, with another estimate in place of the optimum."""
        return replace(self, optimum=self.optimum._replace(theta=theta))

    @property
    def loc(self) -> Floats:
        return self.centre + self.spread * self.optimum.theta[:, LOC]

    @property
    def scale(self) -> Floats:
        return self.spread * np.exp(self.optimum.theta[:, SCALE])

    @property
    def shape(self) -> Floats:
        return self.optimum.theta[:, SHAPE]

    @property
    def nll(self) -> Floats:
        return self.optimum.nll + self.problem.total(self.problem.points) * np.log(self.spread)

    @property
    def interior(self) -> Floats:
        return self.optimum.status == Status.INTERIOR.value

    @property
    def regular(self) -> Floats:
        """Where the usual standard errors hold."""
        return self.interior & (self.shape > -0.5)

    def covariance(self) -> Floats:
        """The inverse observed information of θ; zero for held parameters."""
        if all(self.problem.free) and not np.count_nonzero(self.optimum.status):  # all interior
            return np.linalg.inv(self.optimum.hessian)
        free, interior = np.array(self.problem.free), self.interior
        covariance = np.full_like(self.optimum.hessian, np.nan)
        covariance[interior] = np.linalg.inv(self.optimum.hessian[interior])
        return covariance * (free[:, None] & free)

    def standard_errors(self, family: Family, covariance: Floats) -> dict[str, float]:
        """Of the first fit's parameters as the family reports them, from a covariance of θ."""
        # Complex steps give the exact Jacobian of the report.
        loc, log_scale, shape = (self.optimum.theta[0] + _COMPLEX_STEPS).T
        reported = family.report(self.spread[0] * loc, self.spread[0] * np.exp(log_scale), shape, 1)
        jacobian = np.array(reported).imag * 1e20
        errors = np.sqrt(np.vecdot(jacobian @ covariance, jacobian))
        return dict(zip(family.parameters, errors.tolist(), strict=True))

    @np.errstate(all="ignore")
    def with_count(self, per_block: Numbers = 1.0) -> "Solution":
        """Fits to excesses as point processes, so that the number of peaks is uncertain too.

        The optimum follows in closed form. By default a block is the mean wait between peaks,
        which leaves the location at the threshold.
        """
        old, theta = self.problem, self.optimum.theta.copy()
        count = old.total(old.points)[:, None]
        nothing = np.zeros((len(old), 1))
        problem = replace(
            old,
            x=np.hstack([old.x, nothing]),
            points=np.hstack([np.broadcast_to(old.points, old.x.shape), nothing]),
            bounds=np.hstack([np.zeros_like(old.x), count / np.reshape(per_block, (-1, 1))]),
            free=(True, *old.free[1:]),
            threshold_of=np.append(np.full(old.x.shape[1], old.x.shape[1]), -1),
        )
        h = np.log(per_block)
        theta[:, LOC] = np.exp(theta[:, SCALE]) * growth(h, theta[:, SHAPE])
        theta[:, SCALE] += h * theta[:, SHAPE]
        hessian = restrict(problem.derivatives(theta)[2], np.array(problem.free))
        optimum = Optimum(
            theta, self.optimum.nll + count[:, 0] * (1 - h), hessian, self.optimum.status
        )
        return replace(self, problem=problem, optimum=optimum)

    @np.errstate(all="ignore")
    def with_location_at(self, h: Floats) -> "Solution":
        """The same fits for blocks exp(h) times as long, whose location is the level at h."""
        old, theta = self.problem, self.optimum.theta.copy()
        problem = replace(old, bounds=old.bounds * np.exp(-h)[:, None] * np.ones_like(old.x))
        theta[:, LOC] += np.exp(theta[:, SCALE]) * growth(h, theta[:, SHAPE])
        theta[:, SCALE] += h * theta[:, SHAPE]
        hessian = restrict(problem.derivatives(theta)[2], np.array(problem.free))
        nll = self.optimum.nll - h * old.total(old.points)
        optimum = Optimum(theta, nll, hessian, self.optimum.status)
        return replace(self, problem=problem, optimum=optimum)


@np.errstate(all="ignore")
def solve_maxima(
    maxima: Floats,
    free_shape: bool = True,
    effort: Effort = "usual",
    history: tuple[Floats, float] | None = None,
) -> Solution:
    """GEV or Gumbel fits to each row. NaN pads rows of unequal length.

    `history` is each row's historical years, and the level below which they went unrecorded.
    """
    centre, spread, t3, _ = sample_lmoments(maxima)
    x = maxima - centre[:, None]
    x /= spread[:, None]
    x, weights = _without_padding(x)
    problem = Problem(x, weights, weights, (True, True, free_shape))
    if history is not None:
        years, level = ((part - centre[:, None]) / spread[:, None] for part in history)
        problem = _with_history(problem, years, level)
    optimum = maximise_likelihood(problem, maxima_start(t3, free_shape), effort)
    return Solution(problem, optimum, centre, spread)


@np.errstate(all="ignore")
def solve_largest(orders: Floats, free_shape: bool = True, effort: Effort = "usual") -> Solution:
    """Fits to the r largest: rows, by order, by year. NaN is a flood that a year does not have."""
    centre, spread, t3, _ = sample_lmoments(orders[:, 0])
    present = ~np.isnan(orders)
    last = present & ~np.pad(present[:, 1:], ((0, 0), (0, 1), (0, 0)))
    x = np.nan_to_num((orders.reshape(len(orders), -1) - centre[:, None]) / spread[:, None])
    points = 1.0 if present.all() else 1.0 * present.reshape(x.shape)
    problem = Problem(x, points, 1.0 * last.reshape(x.shape), (True, True, free_shape))
    start = maxima_start(np.clip(t3, 0.05, 0.3), free_shape)
    return Solution(problem, maximise_likelihood(problem, start, effort), centre, spread)


def _with_history(problem: Problem, years: Floats, level: Floats) -> Problem:
    passed = years >= level
    most = passed.sum(axis=1).max()
    floods, weights = _without_padding(-np.sort(np.where(passed, -years, np.nan), axis=1)[:, :most])
    points = np.hstack(
        [np.broadcast_to(problem.points, problem.x.shape), np.broadcast_to(weights, floods.shape)]
    )
    threshold_of = np.full(points.shape[1] + 1, -1)
    threshold_of[problem.x.shape[1] : -1] = points.shape[1]
    return Problem(
        np.hstack([problem.x, floods, level]),
        np.hstack([points, np.zeros_like(level)]),
        np.hstack([points, (~passed).sum(axis=1, keepdims=True)]),
        problem.free,
        threshold_of,
        once_a_year=True,
    )


def maxima_start(t3: Floats, free_shape: bool) -> Floats:
    """θ by L-moments, for maxima standardised to l₁ = 0 and l₂ = 1."""
    skew = t3[0] if len(t3) == 1 else t3  # a number is quicker than an array of one
    shape = np.minimum(np.maximum(approximate_shape(skew), -0.7), 0.7) * free_shape
    mean, lscale = GEV().lmoments(shape)
    return np.array([-mean / lscale, -np.log(lscale), shape]).T.reshape(-1, 3)


@np.errstate(all="ignore")
def solve_excesses(
    excesses: Floats,
    threshold: Numbers = 0.0,
    free_shape: bool = True,
    effort: Effort = "usual",
    counts: Floats | None = None,
) -> Solution:
    """GPD or exponential fits to each row. NaN is padding; `counts` says how often each occurs."""
    x, weights = _without_padding(excesses)
    if counts is not None:
        weights = weights * counts
    problem = Problem(x, weights, 0.0, (False, True, free_shape))
    count = problem.total(weights)
    spread = (weights * x).sum(axis=1) / count
    problem = replace(problem, x=x / spread[:, None])
    # By moments, which need no sorting: the mean is now 1.
    variance = (weights * (problem.x - 1) ** 2).sum(axis=1) / count
    shape = np.clip((1 - 1 / variance) / 2, -0.7, 0.5) * free_shape
    start = np.column_stack([np.zeros_like(shape), np.log(1 - shape), shape])
    optimum = maximise_likelihood(problem, start, effort)
    return Solution(problem, optimum, np.broadcast_to(threshold, spread.shape), spread)


def _without_padding(x: Floats) -> tuple[Floats, Numbers]:
    absent = np.isnan(x)
    return (np.where(absent, 0, x), 1.0 - absent) if np.count_nonzero(absent) else (x, 1.0)


def solve_ragged(peaks: list[Floats], thresholds: Floats) -> Solution:
    """GPD fits to samples of different sizes. Tied values, which are many, are counted once."""
    distinct = [np.unique(heights, return_counts=True) for heights in peaks]
    excesses = np.full((len(peaks), max(len(values) for values, _ in distinct)), np.nan)
    counts = np.zeros_like(excesses)
    for row, (values, repeats) in enumerate(distinct):
        excesses[row, : len(values)] = values - thresholds[row]
        counts[row, : len(values)] = repeats
    return solve_excesses(excesses, thresholds, counts=counts)
