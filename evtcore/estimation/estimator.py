"""One model and method, applied to the observed sample or to any stack of samples like it.

A row holds a sample on the user's scale: its values, then one cell for each historical year. NaN
is a value left out. Bootstraps, tests of fit and cross-validation only make rows.
"""

from dataclasses import dataclass, replace

import numpy as np

from evtcore.arrays import Floats
from evtcore.estimation.moments import match
from evtcore.estimation.optimum import Effort
from evtcore.estimation.solution import Solution, solve_excesses, solve_maxima
from evtcore.estimation.truncated import solve_truncated
from evtcore.models.distribution import Distribution
from evtcore.models.family import Family
from evtcore.models.gev import Weibull
from evtcore.models.normal import Normal
from evtcore.samples.sample import Sample

ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Estimator:
    family: Family
    method: str
    sample: Sample
    zeros_apart: bool = False

    @property
    def by_newton(self) -> bool:
        return self.method == "mle" and not isinstance(self.family, Normal)

    @property
    def threshold(self) -> float | None:
        """On the family's own scale."""
        threshold = getattr(self.sample, "threshold", None)
        return None if threshold is None else self.sample.sign * threshold

    @property
    def observed(self) -> Floats:
        history = self.sample.history
        if history is None:
            return self.sample.array
        quiet = np.full(history.years - len(history.floods), np.nan)
        return np.concatenate([self.sample.array, history.floods, quiet])

    def simulate(self, law: Distribution, count: int, rng: np.random.Generator) -> Floats:
        return law.simulate((count, len(self.observed)), rng)

    def resample(self, count: int, rng: np.random.Generator) -> Floats:
        """Gauged and historical years are each drawn from their own kind."""
        parts = np.split(self.observed, [len(self.sample.values)])
        return np.hstack([rng.choice(part, (count, len(part))) for part in parts if len(part)])

    def high(self, rows: Floats) -> Floats:
        rows = np.where(rows == 0, np.nan, rows) if self.zeros_apart else rows
        return self.family.to_high(rows, self.sample.sign)

    def solve(self, rows: Floats, effort: Effort = "usual") -> Solution:
        high, free_shape = self.high(rows), self.family.has_shape
        if self.threshold is not None:
            return solve_excesses(high - self.threshold, self.threshold, free_shape, effort)
        if self.sample.history is None:
            return solve_maxima(high, free_shape, effort)
        gauged, historical = np.split(high, [len(self.sample.values)], axis=1)
        return solve_maxima(gauged, free_shape, effort, (historical, self.sample.history.threshold))

    def distribution(self, rows: Floats, parameters: tuple[Floats, ...]) -> Distribution:
        loc, scale, shape, *odds = parameters
        zeros = (
            (rows == 0).sum(axis=-1) / (~np.isnan(rows)).sum(axis=-1) if self.zeros_apart else 0.0
        )
        return Distribution(
            self.family,
            loc,
            np.where(scale > 0, scale, np.nan),
            shape,
            self.sample.sign,
            zeros,
            per_year=self.sample.per_year if self.family.name == "point_process" else 1.0,
            cap_odds=odds[0] if odds else 0.0,
        )

    def refit(self, rows: Floats) -> Distribution:
        """A column of distributions, one for each row; NaN where there is no estimate."""
        pieces = np.array_split(rows, min(len(rows), 1 + rows.size // ENTRIES_AT_ONCE))
        parameters = np.hstack([self._parameters(piece) for piece in pieces])
        return self.distribution(rows, tuple(parameters)).at(np.s_[:, None])

    def _parameters(self, rows: Floats) -> tuple[Floats, ...]:
        if self.family.truncated and self.threshold is not None:
            capped = solve_truncated(self.high(rows) - self.threshold, self.family.has_shape)
            return np.full(len(rows), self.threshold), capped.scale, capped.shape, capped.odds
        if not self.by_newton:
            return match(self.family, self.method, self.high(rows), self.threshold)
        # Among hundreds of refits, a rare shallow optimum is not worth ten times the work.
        found = self.solve(rows, "quick" if len(rows) > 150 else "usual")
        parameters = found.loc, found.scale, found.shape
        if isinstance(self.family, Weibull) and (unbounded := found.shape >= 0).any():
            # The best Weibull is then its limit, the Gumbel.
            limit = replace(self, family=self.family.limit)._parameters(rows[unbounded])
            for values, gumbel in zip(parameters, limit, strict=True):
                values[unbounded] = gumbel
        return parameters
