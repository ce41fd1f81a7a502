"""Priors. The named ones are flat in location, log scale and slopes, so the unit plays no part."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import EvtError, require_choice, require_number
from evtcore.estimation.estimator import Estimator
from evtcore.estimation.newton import HIGHEST_SHAPE
from evtcore.models.likelihood import LOC

PRIORS = {"mdi": "MDI", "flat": "flat", "jeffreys": "Jeffreys", "geophysical": "geophysical"}


@dataclass(frozen=True)
class Prior:
    label: str
    log_shape: Callable[[Floats], Floats]  # the shape's log density, up to a constant
    lowest: float = -1.0
    highest: float = HIGHEST_SHAPE
    # Means and standard deviations in the user's terms, by parameter.
    normal: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def make_prior(given: Any, estimator: Estimator, names: list[str], free: tuple[bool, ...]) -> Prior:
    """Refuses, with the reason, a prior that would give an improper posterior."""
    of_excesses = not free[LOC]
    if isinstance(given, Mapping):
        prior = Prior(
            "normal",
            np.zeros_like,
            normal={name: _normal(name, pair, names) for name, pair in given.items()},
        )
    else:
        require_choice("prior, if not a dict of means and spreads,", given, PRIORS)
        if given == "jeffreys" and (
            not of_excesses or estimator.design or estimator.family.truncated
        ):
            raise EvtError(
                "The Jeffreys prior gives an improper posterior here; it is proper only for "
                "the stationary GPD. Use MDI."
            )
        prior = {
            "mdi": Prior(PRIORS[given], lambda xi: -(1 if of_excesses else np.euler_gamma) * xi),
            "flat": Prior(PRIORS[given], np.zeros_like),
            "jeffreys": Prior(PRIORS[given], lambda xi: -np.log1p(xi) - np.log1p(2 * xi) / 2, -0.5),
            "geophysical": Prior(
                PRIORS[given], lambda xi: 8 * np.log(0.5 + xi) + 5 * np.log(0.5 - xi), -0.5, 0.5
            ),
        }[given]
    if estimator.design and estimator.design.linear_scale:
        raise EvtError(
            "A linear scale gives an improper posterior, as the scale can reach zero. Use "
            "the log-linear scale."
        )
    high = estimator.high(estimator.observed)
    ties = int((high == np.nanmin(high)).sum())
    count = int(np.isfinite(high).sum())
    if (
        not of_excesses
        and estimator.family.has_shape
        and (ties - 1) * prior.highest >= count - ties
        and not prior.normal.get("log_scale")
    ):
        raise EvtError(
            f"With {ties} of {count} values tied at the mild end, the {prior.label} prior "
            "gives an improper posterior: a spike on the tie outweighs all else. Use the "
            "geophysical prior, or the Gumbel."
        )
    return prior


def _normal(name: str, pair: Any, names: list[str]) -> tuple[float, float]:
    require_choice("A normal prior's parameter", name, names)
    if np.shape(pair) != (2,):
        raise EvtError(f"The prior of {name} is a mean and a standard deviation, not {pair!r}.")
    return require_number(f"The prior mean of {name}", pair[0]), require_number(
        f"The prior spread of {name}", pair[1], above=0
    )
