"""`fit_mixture`: one model for all values, whose likelihood chooses the threshold."""

import contextlib
import itertools
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from evtcore.analysis.fit_cautions import assess
from evtcore.arrays import Floats
from evtcore.cautions import MINOR, Caution, gravest_first
from evtcore.errors import EvtError, NoEstimateError, require_choice
from evtcore.estimation.estimator import Estimator
from evtcore.estimation.mixture import Profile, profile_mixture
from evtcore.estimation.point_estimate import reported_errors
from evtcore.estimation.result import Fit
from evtcore.estimation.solution import solve_excesses
from evtcore.inference.periods import as_numbers
from evtcore.models.bulks import BULKS
from evtcore.models.distribution import Distribution
from evtcore.models.gpd import MixtureTail
from evtcore.records.record import Record, as_record
from evtcore.samples.clusters import extremal_index, is_sequence
from evtcore.samples.peaks import peaks_over_threshold, require_every_flood

BULK_NAMES = (*BULKS, "kernel")
FEWEST_EACH_SIDE = 15


@dataclass(frozen=True, eq=False, kw_only=True)
class MixtureFit(Fit):
    """`nll` is that of all values; `profile` has it for each threshold tried."""

    profile: pd.Series = field(repr=False)
    density: pd.Series = field(repr=False)  # of the values that are not a separate zero
    modelled: Floats = field(repr=False)
    free_parameters: int

    @property
    def aic(self) -> float:
        return 2 * self.nll + 2 * self.free_parameters

    @property
    def bic(self) -> float:
        return 2 * self.nll + math.log(len(self.sample.record.values)) * self.free_parameters

    @property
    def description(self) -> str:
        return (
            f"{self.distribution.family.label} fitted to all values, of which {self.n:,} lie "
            f"above {self.params['threshold']:,.7g}"
        )


def fit_mixture(
    record: Any,
    bulk: str = "gamma",
    threshold: Any = None,
    tail_fraction: str = "bulk",
    continuous: bool = False,
    *,
    years: float | None = None,
) -> MixtureFit:
    """A gamma, Weibull, normal, lognormal or kernel bulk with a GPD tail.

    `threshold` is one number, several to choose among, or None for 50 from the median up.
    `tail_fraction` is "bulk" or "free". Zeros are a separate mass. Return levels use the tail,
    thinned by the extremal index; values without dates need `years` for them.
    """
    record = as_record(record)
    require_choice("bulk", bulk, BULK_NAMES)
    require_choice("tail_fraction", tail_fraction, ("bulk", "free"))
    require_every_flood(record, "high")
    everything = record.values.to_numpy()
    values = everything[everything != 0] if everything.min() == 0 else everything
    if bulk in BULKS and BULKS[bulk].positive and everything.min() < 0:
        raise EvtError(f"A {bulk} bulk needs positive values. Choose the normal or the kernel.")
    thresholds = _thresholds(values, threshold)
    found = profile_mixture(values, thresholds, bulk, tail_fraction == "free", continuous)
    best = int(found.nll.argmin())
    if np.isinf(found.nll[best]):
        raise NoEstimateError(
            "This mixture has no estimate at any threshold tried. Try another bulk."
        )
    u, fraction = float(thresholds[best]), float(found.fraction[best])
    params = {
        "threshold": u,
        "tail_fraction": fraction,
        "scale": found.scale[best],
        "shape": found.shape[best],
        **found.bulk(best),
    }
    nll = found.nll
    if dry := 1 - len(values) / len(everything):
        params["p_zero"] = dry
        nll = nll - len(everything) * (dry * np.log(dry) + (1 - dry) * np.log1p(-dry))
    index = extremal_index(record, u) if is_sequence(record) else 1.0
    peaks = peaks_over_threshold(record, u, 0, years or record.years or 1)
    sample = replace(
        peaks,
        observed_years=peaks.years if years or record.years else math.nan,
        thinning=index * fraction * len(values) / len(peaks.values),
        notes=(
            "Every value above the threshold counts, thinned by the extremal index of "
            f"{index:.2f}.",
        ),
    )
    law = Distribution(MixtureTail(bulk), u, params["scale"], params["shape"])
    # Values in a cluster say less than separate ones, so each weighs the extremal index.
    solution = solve_excesses(
        sample.array[None] - u, u, counts=np.full((1, len(sample.values)), index)
    )
    estimator = Estimator(law.family, "mle", sample)
    errors = (
        reported_errors(estimator, solution, solution.covariance()[0])
        if solution.regular[0] and not continuous
        else {}
    )
    return MixtureFit(
        "mixture",
        "mle",
        sample,
        {name: float(value) for name, value in params.items()},
        {name: errors.get(name, math.nan) for name in params},
        float(nll[best]),
        law,
        estimator,
        solution,
        _assess,
        profile=pd.Series(nll, pd.Index(thresholds, name="threshold"), name="nll"),
        density=_density(values, found, best, law),
        modelled=values,
        free_parameters=len(params)
        - (len(thresholds) == 1)
        - (tail_fraction == "bulk")
        - continuous,
    )


def _thresholds(values: Floats, given: Any) -> Floats:
    if len(values) < 4 * FEWEST_EACH_SIDE:
        raise EvtError(f"A mixture needs at least {4 * FEWEST_EACH_SIDE} values other than zero.")
    if given is None:
        shares = 1 - np.geomspace(0.5, max(2 * FEWEST_EACH_SIDE / len(values), 0.005), 50)
        given = np.quantile(values, shares, method="lower")
    thresholds = np.unique(as_numbers("The threshold", given))
    ordered = np.sort(values)
    usable = (thresholds > ordered[FEWEST_EACH_SIDE]) & (thresholds < ordered[-FEWEST_EACH_SIDE])
    if not usable.any():
        raise EvtError(
            f"A mixture's threshold needs {FEWEST_EACH_SIDE} values or more on each side."
        )
    return thresholds[usable]


def _density(values: Floats, found: Profile, row: int, tail: Distribution) -> pd.Series:
    u, top = float(tail.loc), np.quantile(values[values > tail.loc], 0.9)
    below = np.linspace(values.min(), u, 200)
    above = np.linspace(u, top, 100)
    heights = found.density(row, below), found.fraction[row] * np.exp(tail.log_density(above))
    return pd.Series(np.concatenate(heights), np.append(below, above))


def _assess(fit: Fit) -> tuple[Caution, ...]:
    note = (
        "A mixture's threshold answers to the bulk's fit as much as the tail's, and its profile "
        "is often flat. The interval comes from the tail alone, with the threshold taken as known."
    )
    return gravest_first([*assess(fit), Caution("mixture", note, MINOR)])


def compare_mixtures(record: Record, threshold: float, years: float | None = None) -> pd.DataFrame:
    """Every variant that can be fitted at one threshold, the lowest AIC first."""
    rows = []
    for bulk, fraction, continuous in itertools.product(
        BULK_NAMES, ("bulk", "free"), (False, True)
    ):
        with contextlib.suppress(EvtError):
            fit = fit_mixture(record, bulk, threshold, fraction, continuous, years=years)
            tail = {name: fit.params[name] for name in ("tail_fraction", "scale", "shape")}
            rows.append(
                {
                    "bulk": bulk,
                    "fraction": fraction,
                    "continuous": continuous,
                    **tail,
                    "nll": fit.nll,
                    "aic": fit.aic,
                }
            )
    return pd.DataFrame(rows).sort_values("aic", ignore_index=True)
