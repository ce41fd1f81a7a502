"""The Fit: a model, its estimates, and the sample they came from."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from evtcore.cautions import Caution
from evtcore.estimation.estimator import Estimator
from evtcore.estimation.solution import Solution
from evtcore.models.catalog import METHODS
from evtcore.models.distribution import Distribution
from evtcore.samples.sample import Sample


@dataclass(frozen=True, eq=False)
class Fit:
    """`params` are on the user's scale.

    A standard error that does not hold is NaN, as are `nll`, `aic` and `bic` without a likelihood.
    """

    model: str
    method: str
    sample: Sample = field(repr=False)
    params: Mapping[str, float]
    std_errors: Mapping[str, float] = field(repr=False)
    nll: float
    distribution: Distribution = field(repr=False)
    estimator: Estimator = field(repr=False)
    solution: Solution | None = field(default=None, repr=False)
    # Cautions cost more than the fit itself, so they are worked out when first asked for.
    assess: Callable[["Fit"], tuple[Caution, ...]] | None = field(default=None, repr=False)

    capped: "Fit | None" = field(default=None, repr=False)  # for the parent of a truncated fit
    # Bootstraps already made, so that a band and its table share one.
    draws: dict[Any, Any] = field(default_factory=dict, repr=False, init=False)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """Reasons to trust this fit less, the gravest first."""
        return self.assess(self) if self.assess else ()

    @property
    def n(self) -> int:
        return len(self.sample.primary)

    @cached_property
    def fitted(self) -> Distribution:
        """The law of each of the sample's values, which differ only where the model has slopes."""
        if self.solution is None or self.estimator.design is None:
            return self.distribution
        return replace(
            self.estimator.laws(self.solution, self.estimator.value_slopes).at(0), frequency=1.0
        )

    @property
    def aic(self) -> float:
        return 2 * self.nll + 2 * len(self.params)

    @property
    def bic(self) -> float:
        return 2 * self.nll + math.log(self.n) * len(self.params)

    @property
    def at_bound(self) -> bool:
        """Whether the likelihood has no interior maximum, and the shape is held at -1."""
        return self.method == "mle" and self.solution is not None and not self.solution.interior[0]

    @property
    def label(self) -> str:
        method = "" if self.method == "mle" else f" by {METHODS[self.method]}"
        terms = f", {self.estimator.design.label}" if self.estimator.design else ""
        return f"{self.distribution.family.label}{method}, {self.sample.label}{terms}"

    @property
    def description(self) -> str:
        name, method = self.distribution.family.label, METHODS[self.method]
        terms = f" ({self.estimator.design.label})" if self.estimator.design else ""
        values = (
            f"{self.n:,} {self.sample.label}"
            if self.sample.r == 1
            else f"{self.sample.label} in {self.n:,} years"
        )
        return f"{name}{terms} fitted by {method} to {values}"

    def table(self) -> pd.DataFrame:
        columns = {"estimate": dict(self.params), "std_error": dict(self.std_errors)}
        return pd.DataFrame(columns).rename_axis("parameter")
