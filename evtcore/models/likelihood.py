"""The one likelihood, for a stack of problems, with exact derivatives.

    nll = Σ points · [log σ + (1 + ξ) h(x)]  +  Σ bounds · exp(-h(x))

Each entry x has a weight as a point and a weight as a bound. A block maximum is both; an excess
is a point; a threshold is a bound, weighted by the time observed. Padding weighs nothing.
A flood known only to lie from l to u is a bound at u, and a span that adds
-log(1 - exp(exp(-h(u)) - exp(-h(l)))).
A row of θ is (μ, log σ, ξ), then any slopes of μ and of the scale.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints, Numbers
from evtcore.models.transform import nonzero

LOC, SCALE, SHAPE = 0, 1, 2
SERIES_BELOW = 1e-4
LEAST_SHAPE = 1e-40  # stands in for 0; its fourth power must not underflow
ENTRIES_IN_CACHE = 24_000

Derivatives = tuple[Floats, Floats, Floats]


class Slopes(NamedTuple):
    """A design: a row for each entry, with the location's columns first and then the scale's."""

    columns: Floats
    of_loc: int
    linear_scale: bool  # σ = exp(θ₁)(1 + Zγ), in place of exp(θ₁ + Zγ)


class Spans(NamedTuple):
    """Block maxima known to have passed `lower`; `upper` may be infinite. They take no slopes."""

    lower: Floats
    upper: Floats
    weights: Floats


def local_parameters(theta: Floats, slopes: Slopes | None) -> tuple[Floats, Floats, Floats]:
    """μ, log σ and ξ: a row for each θ, and a column for each row of the design."""
    loc = theta[:, LOC, None]
    log_scale = theta[:, SCALE, None]
    shape = theta[:, SHAPE, None]
    if slopes is not None:
        columns, count = slopes.columns, slopes.of_loc
        loc = loc + theta[:, 3 : 3 + count] @ columns[:, :count].T
        change = theta[:, 3 + count :] @ columns[:, count:].T
        with np.errstate(invalid="ignore", divide="ignore"):
            log_scale = log_scale + (np.log1p(change) if slopes.linear_scale else change)
    return loc, log_scale, shape


class Contributions(NamedTuple):
    """Each entry's share of the likelihood. Primes are derivatives of h in ξ."""

    points: Numbers
    shape: Floats
    h: Floats
    inverse_t: Floats
    h_x: Floats
    z_over_t: Floats
    h_prime: Floats
    h_second: Floats
    expected: Numbers  # bounds · exp(-h)
    slope: Floats  # ∂nll/∂h

    def mixed(self) -> tuple[Floats, Floats, Floats]:
        """Times `h_x`, these are the derivatives of ∂nll/∂μ in μ, log σ and ξ."""
        return (
            (self.expected - self.shape * self.slope) * self.h_x,
            self.expected * self.z_over_t + self.slope * self.inverse_t,
            self.slope * self.z_over_t - self.expected * self.h_prime - self.points,
        )


@dataclass(frozen=True, eq=False)
class Problem:
    """Rows of entries. A weight is one number for all, or an array like `x`."""

    x: Floats
    points: Numbers = 1.0
    bounds: Numbers = 1.0
    free: tuple[bool, ...] = (True, True, True)
    # For r* alone: the entry of the threshold that each point had to pass to be seen, or -1; and
    # whether at most one point a year can pass it, as with historical floods.
    threshold_of: Ints | None = None
    once_a_year: bool = False
    slopes: Slopes | None = None
    spans: Spans | None = None

    def __len__(self) -> int:
        return len(self.x)

    def take(self, rows: Ints | slice) -> "Problem":
        def pick(weights: Numbers) -> Numbers:
            return weights[rows] if isinstance(weights, np.ndarray) else weights

        return replace(
            self,
            x=self.x[rows],
            points=pick(self.points),
            bounds=pick(self.bounds),
            spans=self.spans and Spans(*(part[rows] for part in self.spans)),
        )

    def repeated(self, count: int) -> "Problem":
        """A single problem as so many rows, without copying it; a stack of so many, as it is."""

        def stretch(part: Numbers) -> Any:
            return np.broadcast_to(part, (count, np.shape(part)[1])) if np.ndim(part) else part

        return replace(
            self,
            x=stretch(self.x),
            points=stretch(self.points),
            bounds=stretch(self.bounds),
            spans=self.spans and Spans(*map(stretch, self.spans)),
        )

    def merged(self) -> "Problem":
        """A single problem with its equal entries as one, which leaves the nll as it is."""
        if len(self) > 1 or self.slopes is not None:
            return self
        x, entry = np.unique(self.x[0], return_inverse=True)
        points, bounds = (
            np.bincount(entry, np.broadcast_to(weights, self.x.shape)[0])[None]
            for weights in (self.points, self.bounds)
        )
        return replace(self, x=x[None], points=points, bounds=bounds, threshold_of=None)

    def holding(self, parameter: int) -> "Problem":
        return replace(self, free=tuple(f and i != parameter for i, f in enumerate(self.free)))

    def censored(self, level: Floats) -> "Problem":
        """Each row's entries short of its level count only as short of it."""
        beyond = self.x > level[:, None]
        x = np.where(beyond, self.x, level[:, None])
        spans = self.spans and self.spans._replace(
            weights=self.spans.weights * (self.spans.upper > level[:, None])
        )
        return replace(self, x=x, points=self.points * beyond * 1.0, spans=spans)

    def total(self, weights: Numbers) -> Floats:
        if not isinstance(weights, np.ndarray):
            return np.full(len(self), weights * self.x.shape[1])
        return np.broadcast_to(weights, self.x.shape).sum(axis=1)

    @property
    def highest_point(self) -> Floats:
        """The highest level known to have been reached."""
        top = np.where(np.greater(self.points, 0), self.x, -np.inf).max(axis=1)
        if self.spans is None:
            return top
        return np.fmax(top, np.where(self.spans.weights > 0, self.spans.lower, -np.inf).max(axis=1))

    def by_parameter(self, theta: Floats, *local: Floats) -> Floats:
        """Each entry's derivatives in its own μ, log σ and ξ, as derivatives in θ."""
        if self.slopes is None:
            return np.stack(local, axis=-1)
        columns, count = self.slopes.columns, self.slopes.of_loc
        by_scale = local[SCALE] * self._scale_factor(theta)
        slopes = (
            local[LOC][..., None] * columns[:, :count],
            by_scale[..., None] * columns[:, count:],
        )
        return np.concatenate([np.stack(local, axis=-1), *slopes], axis=-1)

    def _scale_factor(self, theta: Floats) -> Numbers:
        """∂ log σ/∂(Zγ)."""
        if self.slopes is None or not self.slopes.linear_scale:
            return 1.0
        return np.exp(theta[:, SCALE, None] - local_parameters(theta, self.slopes)[1])

    @np.errstate(all="ignore")
    def nll(self, theta: Floats) -> Floats:
        """Infinite where a point lies outside the support. A single problem takes many θ."""
        value = self._in_chunks(Problem._nll, theta)
        if self.spans is None:
            return value
        spans = self.repeated(len(theta)).spans
        assert spans is not None
        inner, outer = (ends.nll(at) for ends, at in _ends(spans, theta))
        return value + _over_spans(spans, -np.log(-np.expm1(-_gap(inner, outer))))

    @np.errstate(all="ignore")
    def derivatives(self, theta: Floats) -> Derivatives:
        """The nll, its gradient and its Hessian, in all parameters, free or not."""
        if self.slopes is not None:
            parts = [self.take(rows)._with_slopes(theta[rows]) for rows in self._chunks(len(theta))]
            value, gradient, hessian = map(np.concatenate, zip(*parts, strict=True))
            return value, gradient, hessian
        if len(theta) == 1:  # plain numbers are quicker than arrays of one
            point = theta[0].tolist()
            sums = self._sums_of_one(*point) or self._sums(theta)[:, 0].tolist()
            nll, slope, bend = _from_sums(point, sums)
            value = np.array([nll if math.isfinite(nll) else np.inf])
            gradient, hessian = np.array([slope]), np.array(bend).reshape(1, 3, 3)
        else:
            nll, slope, bend = _from_sums(theta.T, self._in_chunks(Problem._sums, theta))
            value = np.where(np.isfinite(nll), nll, np.inf)
            gradient, hessian = np.array(slope).T, np.array(bend).T.reshape(-1, 3, 3)
        if self.spans is None:
            return value, gradient, hessian
        more = _span_derivatives(self.spans, theta)
        return value + more[0], gradient + more[1], hessian + more[2]

    def _chunks(self, count: int) -> list[slice]:
        size = max(1, ENTRIES_IN_CACHE // self.x.shape[1])
        return [slice(start, start + size) for start in range(0, max(count, 1), size)]

    def _in_chunks(self, work: Callable[["Problem", Floats], Floats], theta: Floats) -> Floats:
        """`work` gives each θ's results along its last axis."""
        if len(theta) * self.x.shape[1] <= ENTRIES_IN_CACHE:
            return work(self, theta)
        chunks = self._chunks(len(theta))
        parts = [work(self if len(self) == 1 else self.take(rows), theta[rows]) for rows in chunks]
        return np.concatenate(parts, axis=-1)

    def _reduce(self, theta: Floats) -> tuple[Floats, Floats, Floats, Floats, Numbers]:
        """1/σ, ξ, w = ξz, log(1 + w) = ξh, and the weights of the bounds."""
        loc, log_scale, shape = local_parameters(theta, self.slopes)
        inverse_scale, shape = np.exp(-log_scale), nonzero(shape, LEAST_SHAPE)
        w, bounds = self.x - loc, self.bounds
        w *= shape * inverse_scale
        if isinstance(self.points, np.ndarray):
            idle = self.points == 0
            if np.count_nonzero(bounds):
                # A bare bound above the upper limit is never passed, and so costs nothing.
                idle = idle & (((w <= -1) & (shape < 0)) | (bounds == 0))
                bounds = bounds * ~idle if idle.any() else bounds
            else:
                bounds = 0.0
            np.copyto(w, 0, where=idle)
        return inverse_scale, shape, w, np.log1p(w), bounds

    def _count(self) -> Numbers:
        if isinstance(self.points, np.ndarray):
            return _weighted_sum(1.0, self.points)
        return self.points * self.x.shape[1]

    def _nll(self, theta: Floats) -> Floats:
        _, shape, _, log_t, bounds = self._reduce(theta)
        sum_h = _weighted_sum(self.points, log_t) / shape[:, 0]
        return self._value(theta, sum_h, _expected(log_t, shape, bounds))

    def _value(self, theta: Floats, sum_h: Floats, expected: Numbers) -> Floats:
        value = (1 + theta[:, SHAPE]) * sum_h
        if self.slopes is None:
            value += self._count() * theta[:, SCALE]
        else:
            value += _weighted_sum(self.points, local_parameters(theta, self.slopes)[1])
        if isinstance(expected, np.ndarray):
            value += _weighted_sum(1.0, expected)
        return np.where(np.isfinite(value), value, np.inf)

    @np.errstate(all="ignore")
    def contributions(self, theta: Floats) -> Contributions:
        inverse_scale, shape, w, log_t, bounds = self._reduce(theta)
        inverse_t = 1 / (1 + w)
        u = w * inverse_t
        first = u - log_t
        second = u * u + 2 * first
        if (small := np.abs(shape[:, 0]) < SERIES_BELOW).any():
            first[small], second[small] = _series(w[small])
        expected = _expected(log_t, shape, bounds)
        slope = np.broadcast_to(self.points * (1 + shape) - expected, w.shape)
        return Contributions(
            self.points,
            shape,
            log_t / shape,
            inverse_t,
            inverse_t * inverse_scale,
            u / shape,
            first / shape**2,
            second / (shape**2 * -shape),
            expected,
            slope,
        )

    def _sums(self, theta: Floats) -> Floats:
        """All that the derivatives need of the entries, where there are no slopes.

        With u = w/(1 + w), d = ξ²h′ and c = -ξ³h″ = u² + 2d: the sums of 1, u, d, c and ξh by the
        points; and of 1, u, d, c, ud and d² by the expected counts. θ is the last axis.
        """
        _, shape, w, log_t, bounds = self._reduce(theta)
        dot, ones = np.vecdot, _repeated(1.0, w.shape[1])
        points = _as_array(self.points, w.shape[1])
        sums = np.zeros((11, len(theta)))
        sums[4] = dot(points, log_t)
        expected = _expected(log_t, shape, bounds)
        # Arrays are used again, since fresh memory costs more than the arithmetic.
        u = w + 1
        np.divide(w, u, out=u)
        d = np.subtract(u, log_t, out=log_t)
        small = (np.abs(shape) < SERIES_BELOW).nonzero()[0]
        near_zero = _series(w[small]) if len(small) else None
        c = np.multiply(u, u, out=w)
        c += d
        c += d
        if near_zero:
            d[small], c[small] = near_zero
        sums[0] = self._count()
        sums[1], sums[2], sums[3] = dot(points, u), dot(points, d), dot(points, c)
        if isinstance(expected, np.ndarray):
            for row, terms in enumerate((ones, u, d, c), 5):
                sums[row] = dot(expected, terms)
            expected *= d
            sums[9], sums[10] = dot(expected, u), dot(expected, d)
        return sums

    def _sums_of_one(self, loc: float, log_scale: float, shape: float) -> list[float] | None:
        """The same sums in a few calls, for a row of block maxima with a shape clear of 0."""
        weighted = isinstance(self.points, np.ndarray) or isinstance(self.bounds, np.ndarray)
        if weighted or not (self.points == self.bounds == 1 and abs(shape) >= SERIES_BELOW):
            return None
        w = (self.x[0] - loc) * (shape * np.exp(-log_scale))
        log_t, u = np.log1p(w), w / (w + 1)
        terms = np.array((_repeated(1.0, len(w)), u, u - log_t))
        (p, pu, pd), (_, puu, _), _ = terms.dot(terms.T).tolist()
        by_expected = terms * np.exp(log_t * (-1 / shape))
        (e, eu, ed), (_, euu, eud), (_, _, edd) = by_expected.dot(terms.T).tolist()
        return [p, pu, pd, puu + 2 * pd, pu - pd, e, eu, ed, euu + 2 * ed, eud, edd]

    def _with_slopes(self, theta: Floats) -> Derivatives:
        """By the chain rule through each entry's own parameters."""
        parts, slopes = self.contributions(theta), self.slopes
        assert slopes is not None
        by_loc, by_scale, by_shape = parts.mixed()
        h_x = parts.h_x
        v = parts.z_over_t
        slope = parts.slope
        one = np.ones_like(parts.h)
        first = (
            -slope * h_x,
            parts.points - slope * v,
            parts.points * parts.h + slope * parts.h_prime,
        )
        bend = (
            slope * parts.h_second
            + (parts.expected * parts.h_prime + 2 * parts.points) * parts.h_prime
        )
        second = (
            (by_loc * h_x, by_scale * h_x, by_shape * h_x),
            (by_scale * h_x, by_scale * v, by_shape * v),
            (by_shape * h_x, by_shape * v, bend),
        )
        chain = self.by_parameter(theta, one, one, one)
        owner = np.array(
            [LOC, SCALE, SHAPE]
            + [LOC] * slopes.of_loc
            + [SCALE] * (theta.shape[1] - 3 - slopes.of_loc)
        )
        hessian = np.empty((*theta.shape, theta.shape[1]))
        for part, row in enumerate(second):
            hessian[:, owner == part] = chain[..., owner == part].mT @ self.by_parameter(
                theta, *row
            )
        if slopes.linear_scale:
            scale = chain[..., 3 + slopes.of_loc :]
            hessian[:, 3 + slopes.of_loc :, 3 + slopes.of_loc :] -= scale.mT @ (
                first[SCALE][..., None] * scale
            )
        value = self._value(theta, _weighted_sum(self.points, parts.h), parts.expected)
        return value, self.by_parameter(theta, *first).sum(axis=1), hessian


def _from_sums(theta: Any, sums: Any) -> tuple[Any, tuple[Any, ...], tuple[Any, ...]]:
    """A name's first letter is the weight: points, expected counts, or the slope ∂nll/∂h.

    The others are what is summed, as in `Problem._sums`; a is 1/(1 + w), or 1 - u.
    """
    _, log_scale, shape = theta
    over_scale, over_shape = np.exp(-log_scale), 1 / nonzero(shape, LEAST_SHAPE)
    if isinstance(shape, float):
        over_scale = float(over_scale)
    over_square = over_shape * over_shape
    p, pu, pd, pc, p_log, e, eu, ed, ec, eud, edd = sums
    factor = 1 + shape
    s, su, sd, sc = factor * p - e, factor * pu - eu, factor * pd - ed, factor * pc - ec
    suu, euu = sc - 2 * sd, ec - 2 * ed
    sa, sau, eau = s - su, su - suu, eu - euu
    saa, eaa, sum_h = sa - sau, e - eu - eau, p_log * over_shape
    value = factor * sum_h + p * log_scale + e
    gradient = -over_scale * sa, p - su * over_shape, sum_h + sd * over_square
    loc_loc = over_scale * over_scale * (eaa - shape * saa)
    loc_scale = over_scale * (eau * over_shape + saa)
    loc_shape = over_scale * (sau * over_shape - (ed - eud) * over_square - p + pu)
    scale_scale = euu * over_square + sau * over_shape
    scale_shape = (suu - eud * over_shape) * over_square - pu * over_shape
    shape_shape = (edd * over_square - sc * over_shape + 2 * pd) * over_square
    hessian = (
        *(loc_loc, loc_scale, loc_shape),
        *(loc_scale, scale_scale, scale_shape),
        *(loc_shape, scale_shape, shape_shape),
    )
    return value, gradient, hessian


def _series(w: Floats) -> tuple[Floats, Floats]:
    """ξ²h′ and -ξ³h″ near ξ = 0, where the differences in their closed forms cancel."""
    square = w * w
    return (
        square * (-1 / 2 + w * (2 / 3 + w * (-3 / 4 + w * 4 / 5))),
        square * w * (-2 / 3 + w * (3 / 2 - w * 12 / 5)),
    )


def _weighted_sum(weights: Numbers, terms: Floats) -> Floats:
    """Of each row. A dot product is quicker than `sum` along short rows."""
    return np.vecdot(terms, _as_array(weights, terms.shape[1]))


def _as_array(weights: Numbers, count: int) -> Floats:
    return weights if isinstance(weights, np.ndarray) else _repeated(weights, count)


@lru_cache(maxsize=16)
def _repeated(weight: float, count: int) -> Floats:
    return np.full(count, weight)


def _expected(log_t: Floats, shape: Floats, bounds: Numbers) -> Numbers:
    weighted = isinstance(bounds, np.ndarray)
    if not (weighted or bounds):
        return 0.0
    expected = log_t * (-1 / shape)
    np.exp(expected, out=expected)
    if weighted or bounds != 1:
        expected *= bounds
    return expected


def _ends(spans: Spans, theta: Floats) -> list[tuple[Problem, Floats]]:
    """Each end of each span as a problem of one bare bound, whose nll is exp(-h), with its θ."""
    each = np.repeat(theta, spans.lower.shape[1], axis=0)
    ends = [np.reshape(end, (-1, 1)) for end in spans[:2]]
    return [
        (Problem(np.where(np.isinf(x), 0, x), np.zeros(x.shape), 1.0 * np.isfinite(x)), each)
        for x in ends
    ]


def _gap(inner: Floats, outer: Floats) -> Floats:
    """Infinite where the span starts below the support."""
    return np.where(np.isinf(inner), np.inf, np.maximum(inner - outer, 0))


def _over_spans(spans: Spans, terms: Floats) -> Floats:
    weights = np.reshape(spans.weights, spans.weights.shape + (1,) * (terms.ndim - 1))
    terms = terms.reshape(*spans.weights.shape, *terms.shape[1:])
    return np.where(weights > 0, weights * terms, 0).sum(axis=1)


def _span_derivatives(spans: Spans, theta: Floats) -> Derivatives:
    inner, outer = (ends.derivatives(at) for ends, at in _ends(spans, theta))
    gap = _gap(inner[0], outer[0])
    certain = gap > 40
    slope = np.where(certain[:, None], 0, inner[1] - outer[1])
    bend = np.where(certain[:, None, None], 0, inner[2] - outer[2])
    odds = 1 / np.expm1(gap)[:, None, None]
    hessian = odds * (1 + odds) * slope[:, :, None] * slope[:, None] - odds * bend
    return (
        _over_spans(spans, -np.log(-np.expm1(-gap))),
        _over_spans(spans, -odds[:, 0] * slope),
        _over_spans(spans, hessian),
    )
