"""Damped Newton steps on a stack of small problems at once."""

import math
from collections.abc import Callable
from functools import cache
from operator import mul
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats, Ints, Numbers
from evtcore.models.likelihood import SHAPE, Derivatives

# objective(theta, rows) gives the value, gradient and Hessian of those rows of the stack.
Objective = Callable[[Floats, Ints], Derivatives]

# The likelihood is unbounded below a shape of -1 and for very large shapes. A search that gets
# this far is heading there, not to an interior optimum.
LOWEST_SHAPE, HIGHEST_SHAPE = -0.995, 6.0
DECREMENT, ROUNDING = 1e-9, 1e-13
# The most that one step may move any parameter; the shape; and the shape's share of its way to -1.
LONGEST_STEP, SHAPE_STEP, TO_BOUND = 2, 0.4, 0.7
# The damping's factors after a step that succeeds or fails, and where a search gives up.
BOLDER, WARIER, LEAST_DAMPING = 3, 0.35, 1e-9


class Minimum(NamedTuple):
    theta: Floats
    value: Floats
    hessian: Floats  # the identity in the rows and columns of held parameters
    converged: Bools


@np.errstate(all="ignore")
def minimise(
    objective: Objective,
    start: Floats,
    free: Bools,
    iterations: int = 100,
    highest_shape: Numbers = HIGHEST_SHAPE,
    has_shape: bool = True,
    enough: float = DECREMENT,
) -> Minimum:
    """Minimise every row over its `free` parameters, from a start where the value is finite.

    Unless told otherwise, it takes one of them for a shape, and keeps that within its range. A
    stack takes its last step once the Newton decrement is under `enough`.
    """
    theta = start.copy()
    rows = np.arange(len(theta))
    all_free = bool(free.all())
    free = free | np.zeros(theta.shape, dtype=bool)

    def evaluate(at: Floats, rows: Ints) -> Derivatives:
        value, gradient, hessian = objective(at, rows)
        if all_free:
            return value, gradient, hessian
        own = free[rows]
        return value, np.where(own, gradient, 0), restrict(hessian, own)

    if len(theta) == 1:
        limits = (-np.inf, np.inf)
        if has_shape and free[0, SHAPE]:
            limits = LOWEST_SHAPE, np.asarray(highest_shape).item()
        return _minimise_one(lambda at: evaluate(at, rows), theta, iterations, has_shape, limits)
    if has_shape:
        lowest = np.where(free[:, SHAPE], LOWEST_SHAPE, -np.inf)
        highest = np.where(free[:, SHAPE], highest_shape, np.inf)

    def of_rows() -> Ints | slice:
        """Indexing by a list copies, which is wasted while every row is still searching."""
        return slice(None) if len(rows) == len(theta) else rows

    value, gradient, hessian = evaluate(theta, rows)
    converged = np.zeros(len(theta), dtype=bool)
    damping = np.ones(len(theta))
    rows = rows[np.isfinite(value)]
    for _ in range(iterations):
        live = of_rows()
        slope = gradient[live]
        step, definite = descent_step(hessian[live], slope)
        decrement = -np.vecdot(step, slope)
        done = definite & (decrement < enough)
        if finished := np.count_nonzero(done):
            # So near the optimum the last step needs no check.
            theta[live] += np.where(done[:, None], step, 0)
            converged[live] = done
            if finished == len(rows):
                break
        going = ~done & np.isfinite(decrement) & (damping[live] > LEAST_DAMPING)
        excess = np.maximum(np.abs(step).max(axis=1) / LONGEST_STEP, 1)
        if has_shape:
            shape = theta[live, SHAPE]
            going &= (shape > lowest[live]) & (shape < highest[live])
            room = np.where(step[:, SHAPE] < 0, TO_BOUND * (1 + shape), np.inf)
            excess = np.maximum(excess, np.abs(step[:, SHAPE]) / np.minimum(room, SHAPE_STEP))
        if np.count_nonzero(going) < len(going):
            rows, step, excess = rows[going], step[going], excess[going]
        if not len(rows):
            break
        live = of_rows()
        trial = theta[live] + step * (damping[live] / excess)[:, None]
        found = trial, *evaluate(trial, rows)
        better = found[1] <= value[live] + ROUNDING * np.abs(value[live])
        moved, kept = (
            (live, slice(None))
            if np.count_nonzero(better) == len(better)
            else (rows[better], better)
        )
        for target, source in zip((theta, value, gradient, hessian), found, strict=True):
            target[moved] = source[kept]
        damping[live] = np.minimum(damping[live] * np.where(better, BOLDER, WARIER), 1)
    return Minimum(theta, value, hessian, converged)


def _minimise_one(
    evaluate: Callable[[Floats], Derivatives],
    theta: Floats,
    iterations: int,
    has_shape: bool,
    shape_limits: tuple[float, float],
) -> Minimum:
    """The same steps for a stack of one, whose time would otherwise go to keeping track of rows."""
    value, gradient, hessian = evaluate(theta)
    damping = 1.0
    for _ in range(iterations if math.isfinite(value[0]) else 0):
        slope = gradient[0].tolist()
        newton = _newton_step(hessian[0].tolist(), slope)
        moves = newton or descent_step(hessian, gradient)[0][0].tolist()
        decrement = -sum(map(mul, moves, slope))
        if newton and decrement < DECREMENT:
            return Minimum(theta + moves, value, hessian, np.array([True]))
        if not (math.isfinite(decrement) and damping > LEAST_DAMPING):
            break
        excess = max(max(map(abs, moves)) / LONGEST_STEP, 1)
        if has_shape:
            shape = theta.item(SHAPE)
            if not shape_limits[0] < shape < shape_limits[1]:
                break
            room = min(SHAPE_STEP, TO_BOUND * (1 + shape)) if moves[SHAPE] < 0 else SHAPE_STEP
            excess = max(excess, abs(moves[SHAPE]) / room)
        trial = theta + [move * (damping / excess) for move in moves]
        found = evaluate(trial)
        if better := found[0].item() <= value.item() + ROUNDING * abs(value.item()):
            theta, (value, gradient, hessian) = trial, found
        damping = min(damping * (BOLDER if better else WARIER), 1)
    return Minimum(theta, value, hessian, np.zeros(1, dtype=bool))


_identity = cache(np.eye)


def restrict(hessian: Floats, free: Bools) -> Floats:
    """The Hessian of the free parameters, padded with the identity."""
    return np.where(free[..., :, None] & free[..., None, :], hessian, _identity(hessian.shape[-1]))


def descent_step(hessian: Floats, gradient: Floats) -> tuple[Floats, Bools]:
    """Newton's step, and where the Hessian is positive definite. Elsewhere it is made so."""
    if len(gradient) == 1 and (alone := _newton_step(hessian[0].tolist(), gradient[0].tolist())):
        return np.array([alone]), np.array([True])
    # Gauss-Jordan by hand: LAPACK's Cholesky would refuse the whole stack for one bad row.
    # The stack is the last axis, since NumPy is slow along short ones.
    size = gradient.shape[1]
    system = np.empty((size, size + 1, len(gradient)))
    system[:, :size], system[:, size] = hessian.transpose(1, 2, 0), -gradient.T
    pivots = np.empty((size, len(gradient)))
    for k in range(size):
        pivots[k] = system[k, k]
        row = system[k] / pivots[k]
        system -= system[:, k, None] * row
        system[k] = row
    step, definite = system[:, size].T, pivots.min(axis=0) > 0
    if np.count_nonzero(definite) < len(definite):
        mend = ~definite & np.isfinite(hessian).all(axis=(1, 2))
        unit = np.sqrt(np.abs(np.diagonal(hessian[mend], axis1=1, axis2=2))) + 1e-8
        values, vectors = np.linalg.eigh(hessian[mend] / unit[:, :, None] / unit[:, None, :])
        along = np.vecmat(gradient[mend] / unit, vectors) / np.maximum(np.abs(values), 1e-4)
        step[mend] = -np.matvec(vectors, along) / unit
    return step, definite


def _newton_step(hessian: list[list[float]], gradient: list[float]) -> list[float] | None:
    """The same elimination for one problem, in plain numbers; None unless it is definite."""
    system = [[*row, -slope] for row, slope in zip(hessian, gradient, strict=True)]
    for k, row in enumerate(system):
        if not (pivot := row[k]) > 0:
            return None
        later = range(k + 1, len(row))
        for j in later:
            row[j] /= pivot
        for other in system:
            if other is not row:
                for j in later:
                    other[j] -= other[k] * row[j]
    return [row[-1] for row in system]


def numerical(
    function: Callable[[Floats, Ints], Floats], free: Bools, step: float = 1e-4
) -> Objective:
    """An objective by central differences, for likelihoods without exact derivatives."""
    indices, steps = np.flatnonzero(free), step * np.eye(len(free))

    def objective(theta: Floats, rows: Ints) -> Derivatives:
        value = function(theta, rows)
        gradient = np.zeros_like(theta)
        hessian = np.zeros((*theta.shape, theta.shape[1]))

        def along(direction: Floats) -> tuple[Floats, Floats]:
            up = function(theta + direction, rows)
            down = function(theta - direction, rows)
            return (up - down) / (2 * step), (up - 2 * value + down) / step**2

        for i in indices:
            gradient[:, i], hessian[:, i, i] = along(steps[i])
            for j in indices[indices < i]:
                both = along(steps[i] + steps[j])[1]
                hessian[:, i, j] = hessian[:, j, i] = (
                    both - hessian[:, i, i] - hessian[:, j, j]
                ) / 2
        return value, gradient, hessian

    return objective


def numerical_at_once(
    function: Callable[[Floats, Ints], Floats], size: int, step: float = 1e-4
) -> Objective:
    """As `numerical` with every parameter free, in one call: quicker where a call is cheap."""
    first, second = np.tril_indices(size, -1)
    directions = step * np.vstack([np.eye(size), np.eye(size)[first] + np.eye(size)[second]])
    offsets, diagonal = np.vstack([np.zeros(size), directions, -directions]), np.arange(size)

    def objective(theta: Floats, rows: Ints) -> Derivatives:
        points = (theta[:, None] + offsets).reshape(-1, size)
        values = function(points, np.repeat(rows, len(offsets))).reshape(len(rows), -1)
        up, down = np.split(values[:, 1:], 2, axis=1)
        bend = (up - 2 * values[:, :1] + down) / step**2
        hessian = np.zeros((len(rows), size, size))
        hessian[:, diagonal, diagonal] = bend[:, :size]
        hessian[:, first, second] = hessian[:, second, first] = (
            bend[:, size:] - bend[:, first] - bend[:, second]
        ) / 2
        return values[:, 0], (up - down)[:, :size] / (2 * step), hessian

    return objective
