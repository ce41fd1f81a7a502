"""The maximum of the one likelihood, for a stack of problems on standardised data."""

import math
from enum import IntEnum
from typing import Literal, NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.estimation.newton import DECREMENT, Minimum, minimise
from evtcore.models.likelihood import LOC, SCALE, SHAPE, Problem

SHAPE_GRID = np.concatenate(
    [[-0.99, -0.97], np.arange(-0.94, -0.5, 0.04), np.arange(-0.5, 1, 0.1), np.arange(1, 4.1, 0.2)]
)
RESCUE_ENTRIES = 2_000_000
# Among so many simulations a step is saved: shapes are still good to about 0.0002.
MANY, ROUGH_DECREMENT = 150, 1e-4


Effort = Literal["quick", "usual", "thorough"]


class Status(IntEnum):
    INTERIOR = 0
    AT_BOUND = 1  # no interior optimum: the best fit has a shape of -1
    NONE = 2


class Optimum(NamedTuple):
    theta: Floats  # NaN where there is none
    nll: Floats
    hessian: Floats  # NaN unless the optimum is interior
    status: Ints

    def take(self, rows: Ints) -> "Optimum":
        return Optimum(*(part[rows] for part in self))


def maximise_likelihood(problem: Problem, start: Floats, effort: Effort = "usual") -> Optimum:
    """The interior local maximum of each row; failing that the fit at shape -1, or nothing.

    Where Newton's method from `start` finds none, the profile over the shape is scanned, so that a
    shallow optimum is not stepped over. "thorough" scans every row, and "quick" none.
    """
    enough = ROUGH_DECREMENT if effort == "quick" and len(problem) > MANY else DECREMENT
    theta, nll, hessian, converged = climb(problem, inside_support(problem, start), enough)
    thorough = effort == "thorough"
    if np.count_nonzero(converged) == len(converged) and not thorough:
        return Optimum(theta, nll, hessian, np.zeros(len(converged), dtype=int))  # all interior
    status = np.where(converged, Status.INTERIOR.value, Status.NONE.value)
    if effort == "quick":
        rows = np.flatnonzero(~converged & (theta[:, SHAPE] < -0.9))
        theta[rows], nll[rows] = fit_at_bound(problem.take(rows))
        status[rows] = np.where(np.isfinite(nll[rows]), Status.AT_BOUND, Status.NONE)
    elif problem.free[SHAPE]:
        doubtful = np.flatnonzero(~converged | thorough)
        pieces = 1 + len(doubtful) * len(SHAPE_GRID) * problem.x.shape[1] // RESCUE_ENTRIES
        for rows in np.array_split(doubtful, min(pieces, len(doubtful))):
            found = _scan_shapes(problem.take(rows), start[rows])
            interior = found.status == Status.INTERIOR
            better = ~converged[rows] | (interior & (found.nll < nll[rows] - 1e-6))
            for target, source in zip((theta, nll, hessian, status), found, strict=True):
                target[rows[better]] = source[better]
    theta[status == Status.NONE] = nll[status == Status.NONE] = np.nan
    hessian[status != Status.INTERIOR] = np.nan
    return Optimum(theta, nll, hessian, status)


def climb(problem: Problem, start: Floats, enough: float = DECREMENT) -> Minimum:
    def objective(theta: Floats, rows: Ints) -> tuple[Floats, Floats, Floats]:
        return (problem if len(rows) == len(problem) else problem.take(rows)).derivatives(theta)

    return minimise(objective, start, np.array(problem.free), enough=enough)


def inside_support(problem: Problem, theta: Floats) -> Floats:
    """θ with its scale widened until every entry lies well inside the support."""
    theta = theta.copy()
    # Starts have no slopes.
    if len(theta) == 1 and problem.spans is None:  # plain numbers are quicker than arrays of one
        loc, log_scale, shape = theta[0, :3].tolist()
        needed = -shape * float((problem.x.max() if shape < 0 else problem.x.min()) - loc) / 0.9
        if needed <= 0 or math.log(needed) <= log_scale:
            return theta
    end = np.where(theta[:, SHAPE] < 0, problem.x.max(axis=1), problem.x.min(axis=1))
    reach = -theta[:, SHAPE] * (end - theta[:, LOC])
    if problem.spans is not None:
        reach = np.maximum(reach, -theta[:, SHAPE] * (problem.highest_point - theta[:, LOC]))
    with np.errstate(divide="ignore", invalid="ignore"):
        theta[:, SCALE] = np.fmax(theta[:, SCALE], np.log(reach / 0.9))
    return theta


def fit_at_shapes(problem: Problem, start: Floats, shapes: Floats) -> Minimum:
    """Every row's best fit with each of the shapes, or of its own row of them, held in turn."""
    count = shapes.shape[-1]
    stack = problem.take(np.repeat(np.arange(len(problem)), count)).holding(SHAPE)
    theta = np.repeat(start, count, axis=0)
    theta[:, SHAPE] = np.broadcast_to(shapes, (len(problem), count)).ravel()
    return climb(stack, inside_support(stack, theta))


def fit_at_bound(problem: Problem) -> tuple[Floats, Floats]:
    """θ and nll at shape -1, where the upper limit meets the highest point: a closed form."""
    if problem.slopes is not None:  # there is none with slopes, and such a fit counts as failed
        return np.full((len(problem), len(problem.free)), np.nan), np.full(len(problem), np.nan)
    if problem.spans is not None:  # nor with spans, where the nearest shape tried stands in
        return fit_at_shapes(problem, np.zeros((len(problem), 3)), SHAPE_GRID[:1])[:2]
    top, count = problem.highest_point, problem.total(problem.points)
    if problem.free[LOC]:
        scale = (problem.bounds * np.maximum(top[:, None] - problem.x, 0)).sum(axis=1) / count
        loc, expected = top - scale, count
    else:
        scale, loc, expected = top, np.zeros_like(top), np.zeros_like(top)
    with np.errstate(divide="ignore", invalid="ignore"):
        theta = np.column_stack([loc, np.log(scale), np.full_like(top, -1)])
    return theta, count * theta[:, SCALE] + expected


def _scan_shapes(problem: Problem, start: Floats) -> Optimum:
    size, width = len(problem), len(SHAPE_GRID)
    held = fit_at_shapes(problem, start, SHAPE_GRID)
    stack = problem.take(np.repeat(np.arange(size), width))
    # At a held optimum, the slope of the profile is the partial derivative in the shape.
    slope = np.where(held.converged, stack.derivatives(held.theta)[1][:, SHAPE], np.nan)
    slope = slope.reshape(size, width)
    padded = np.pad(slope, ((0, 0), (1, 1)), constant_values=np.nan)
    before, after = padded[:, :-2], padded[:, 2:]
    # A dip narrower than the grid shows only as a slope that comes near zero.
    nearly_level = (np.abs(slope) < np.abs(before)) & (np.abs(slope) < np.abs(after))
    seeds = np.flatnonzero(((slope < 0) & (after >= 0)) | nearly_level)

    theta, nll = fit_at_bound(problem)
    hessian = np.full((size, *held.hessian.shape[1:]), np.nan)
    # Without a dip, the profile either rises from the bound or keeps falling as the shape grows.
    rising = np.nansum(slope[:, (SHAPE_GRID > -0.95) & (SHAPE_GRID < 0)] > 0, axis=1) > 12
    status = np.where(rising & np.isfinite(nll), Status.AT_BOUND, Status.NONE)
    if len(seeds):
        found = climb(stack.take(seeds), held.theta[seeds])
        order = np.flatnonzero(found.converged)
        order = order[np.argsort(found.value[order])]
        rows, first = np.unique(seeds[order] // width, return_index=True)
        best = order[first]
        theta[rows], nll[rows], hessian[rows] = (part[best] for part in found[:3])
        status[rows] = Status.INTERIOR
    return Optimum(theta, nll, hessian, status)
