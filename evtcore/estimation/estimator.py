"""One model and method, applied to the observed sample or to any stack of samples like it.

A row holds a sample on the user's scale: its primary values, then either the second largest of
every year, the third and so on, or one cell for each historical year. NaN is a value left out.
Bootstraps, tests of fit and cross-validation only make rows.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.estimation.covariate_fit import with_slopes
from evtcore.estimation.design import Design
from evtcore.estimation.moments import match
from evtcore.estimation.optimum import Effort
from evtcore.estimation.solution import Solution, solve_excesses, solve_largest, solve_maxima
from evtcore.estimation.truncated import solve_truncated
from evtcore.models.distribution import Distribution
from evtcore.models.family import Family
from evtcore.models.gev import Weibull
from evtcore.models.likelihood import Slopes, local_parameters
from evtcore.models.normal import Normal
from evtcore.models.transform import reduced
from evtcore.samples.sample import Sample

ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Estimator:
    family: Family
    method: str
    sample: Sample
    zeros_apart: bool = False
    design: Design | None = None

    @property
    def by_newton(self) -> bool:
        return self.method == "mle" and not isinstance(self.family, Normal)

    @property
    def process(self) -> bool:
        return self.family.name == "point_process"

    @property
    def threshold(self) -> float | None:
        """On the family's own scale."""
        threshold = self.sample.cutoff
        return None if threshold is None else self.sample.sign * threshold

    @cached_property
    def observed(self) -> Floats:
        history = self.sample.history
        if history is None:
            return self.sample.orders.ravel()
        quiet = np.full(history.years - len(history.floods), np.nan)
        return np.concatenate([self.sample.array, history.floods, quiet])

    @property
    def owner(self) -> Ints:
        """The primary value that each cell of a row belongs with; -1 for historical years."""
        owners = np.tile(np.arange(len(self.sample.array)), self.sample.r)
        return np.pad(owners, (0, len(self.observed) - len(owners)), constant_values=-1)

    def simulate(self, law: Distribution, count: int, rng: np.random.Generator) -> Floats:
        """`law` is one distribution, or one for each primary value."""
        if self.sample.r == 1:
            return law.simulate((count, len(self.observed)), rng)
        # A year's r largest are the first arrivals of a Poisson process.
        arrivals = rng.exponential(size=(count, *self.sample.orders.shape)).cumsum(axis=1)
        rows = law.level(-np.expm1(-np.minimum(arrivals, 36))).reshape(count, -1)
        return np.where(np.isnan(self.observed), np.nan, rows)

    def resample(self, count: int, rng: np.random.Generator) -> Floats:
        """Whole years or floods are drawn; gauged and historical years each from their own kind."""
        orders = self.sample.orders
        picks = rng.integers(0, orders.shape[1], (count, orders.shape[1]))
        rows = orders[:, picks].swapaxes(0, 1).reshape(count, -1)
        past = self.observed[orders.size :]
        return np.hstack([rows, rng.choice(past, (count, len(past)))]) if len(past) else rows

    def high(self, rows: Floats) -> Floats:
        rows = np.where(rows == 0, np.nan, rows) if self.zeros_apart else rows
        return self.family.to_high(rows, self.sample.sign)

    def solve(
        self, rows: Floats, effort: Effort = "usual", watched: Floats | None = None
    ) -> Solution:
        """`watched` replaces the share of each year observed, for a point process with slopes."""
        if self.design is None:
            return self._solve_stationary(rows, effort)
        years = self.design.years
        if self.process and watched is None:
            watched = np.tile(years.watched.to_numpy(), (len(rows), 1))
        stationary = self._solve_stationary(rows, "quick")
        return with_slopes(
            stationary,
            self.design,
            years.position[self.owner],
            effort,
            watched if self.process else None,
        )

    def _solve_stationary(self, rows: Floats, effort: Effort) -> Solution:
        high = self.high(rows)
        free_shape = self.family.has_shape
        sample = self.sample
        if self.threshold is not None:
            return solve_excesses(high - self.threshold, self.threshold, free_shape, effort)
        if sample.r > 1:
            return solve_largest(high.reshape(len(rows), sample.r, -1), free_shape, effort)
        if sample.history is None:
            return solve_maxima(high, free_shape, effort)
        gauged, historical = np.split(high, [len(sample.array)], axis=1)
        return solve_maxima(gauged, free_shape, effort, (historical, sample.history.threshold))

    def laws(
        self, solution: Solution, slopes: Slopes | None = None, theta: Floats | None = None
    ) -> Distribution:
        """A row for each θ: the law at the design's point, or a column for each row of `slopes`."""
        loc, log_scale, shape = local_parameters(
            solution.optimum.theta if theta is None else theta, slopes
        )
        loc = solution.centre[:, None] + solution.spread[:, None] * loc
        scale = solution.spread[:, None] * np.exp(log_scale)
        law = Distribution(self.family, loc, scale, shape, self.sample.sign)
        if self.threshold is None or not solution.problem.free[0]:
            return replace(law, per_year=self.sample.per_year) if self.process else law
        # From the annual maximum's parameters to one peak's law, and how common peaks are.
        with np.errstate(all="ignore"):
            h = reduced((self.threshold - loc) / scale, shape)
            per_year = self.sample.per_year
            scale = np.where(np.isfinite(h), scale * np.exp(shape * h), np.nan)
        return replace(
            law, loc=self.threshold, scale=scale, frequency=np.exp(-h) / per_year, per_year=per_year
        )

    def with_zeros(self, law: Distribution, rows: Floats) -> Distribution:
        if not self.zeros_apart:
            return law
        return replace(
            law, zeros=((rows == 0).sum(axis=1) / (~np.isnan(rows)).sum(axis=1))[:, None]
        )

    def refit(
        self, rows: Floats, each_value: bool = False, watched: Floats | None = None
    ) -> Distribution:
        """A column of distributions, one for each row; NaN where there is no estimate.

        With a design, `each_value` gives a column for each primary value's own year.
        """
        # Among hundreds of refits, a rare shallow optimum is not worth ten times the work.
        effort: Effort = "quick" if len(rows) > 150 else "usual"
        if self.design is not None:
            return self.laws(
                self.solve(rows, effort, watched), self.value_slopes if each_value else None
            )
        pieces = np.array_split(rows, min(len(rows), 1 + rows.size // ENTRIES_AT_ONCE))
        loc, scale, shape, *odds = np.hstack([self._parameters(piece, effort) for piece in pieces])[
            ..., None
        ]
        law = Distribution(
            self.family,
            loc,
            np.where(scale > 0, scale, np.nan),
            shape,
            self.sample.sign,
            per_year=self.sample.per_year if self.process else 1.0,
            cap_odds=odds[0] if odds else 0.0,
        )
        return self.with_zeros(law, rows)

    @property
    def value_slopes(self) -> Slopes | None:
        if self.design is None:
            return None
        return self.design.yearly._replace(
            columns=self.design.yearly.columns[self.design.years.position]
        )

    def _parameters(self, rows: Floats, effort: Effort) -> tuple[Floats, ...]:
        if self.family.truncated and self.threshold is not None:
            capped = solve_truncated(self.high(rows) - self.threshold, self.family.has_shape)
            return np.full(len(rows), self.threshold), capped.scale, capped.shape, capped.odds
        if not self.by_newton:
            return match(self.family, self.method, self.high(rows), self.threshold)
        found = self.solve(rows, effort)
        parameters = found.loc, found.scale, found.shape
        if isinstance(self.family, Weibull) and (unbounded := found.shape >= 0).any():
            # The best Weibull is then its limit, the Gumbel.
            limit = replace(self, family=self.family.limit)._parameters(rows[unbounded], effort)
            for values, gumbel in zip(parameters, limit, strict=True):
                values[unbounded] = gumbel
        return parameters
