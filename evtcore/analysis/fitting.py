"""`fit`: checks the request, calls the estimator, and attaches the cautions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from evtcore import wording
from evtcore.analysis.fit_cautions import assess
from evtcore.errors import EvtError, NoEstimateError, require_choice
from evtcore.estimation.bayes import fit_by_bayes
from evtcore.estimation.design import make_design
from evtcore.estimation.estimator import Estimator
from evtcore.estimation.point_estimate import estimate
from evtcore.estimation.result import Fit
from evtcore.models.catalog import FAMILIES
from evtcore.models.family import Family
from evtcore.models.gev import GEV
from evtcore.samples.blocks import block_extremes
from evtcore.samples.sample import Peaks, Sample

FEWEST_VALUES = 5


def models_for(sample: Sample) -> list[str]:
    """The models that can be fitted to this kind of sample, the usual one first."""
    kind = "peaks" if isinstance(sample, Peaks) else "blocks"
    return [
        name
        for name, family in FAMILIES.items()
        if family.sample == kind and methods_for(sample, name)
    ]


def methods_for(sample: Sample, model: str) -> list[str]:
    """The estimators that suit this model and sample, the usual one first."""
    family = FAMILIES[model]
    if sample.history is not None or sample.r > 1:  # only the one likelihood can use it
        return [
            method
            for method in family.methods
            if method in ("mle", "bayes") and isinstance(family, GEV)
        ]
    return list(family.methods)


def fit(
    sample: Any,
    model: str | None = None,
    method: str | None = None,
    *,
    zeros_apart: bool | None = None,
    loc: Sequence[str] = (),
    scale: Sequence[str] = (),
    covariates: Any = None,
    scale_link: str = "log",
    prior: Any = "mdi",
    draws: int = 10_000,
    seed: int = 0,
    sampler: str = "auto",
    cap_limit: float | None = None,
) -> Fit:
    """Fit a model to block extremes or to peaks. A plain array is taken as annual maxima.

    The model defaults to the GEV for blocks and the GPD for peaks, and the method to maximum
    likelihood. Some models default to L-moments. Where no estimate exists, a
    NoEstimateError says so.

    `loc` and `scale` list what they depend on: "time" (in decades), "time^2", "step:1990", or
    columns of `covariates`, a table indexed by year or date. Years without one are left out.

    For `method="bayes"`, `prior` is "mdi", "flat", "jeffreys", "geophysical", or a dict of normal
    (mean, spread) pairs; `sampler` is "rou" (independent draws) or "mcmc". A truncated model needs
    `cap_limit`, a level that the cap cannot lie beyond.

    With `zeros_apart`, years of zero get a chance of their own and the model is fitted to the
    rest. By default that is done for models of logarithms, and wherever zero is plainly a floor.
    """
    if not isinstance(sample, Sample):
        sample = block_extremes(sample)
    suitable = models_for(sample)
    model = suitable[0] if model is None else model
    require_choice("model", model, FAMILIES)
    family = FAMILIES[model]
    if model not in suitable and family.sample == "blocks" and not isinstance(sample, Peaks):
        raise EvtError(
            f"The {family.label} model cannot use this sample. Choose one of: "
            f"{', '.join(suitable)}."
        )
    if model not in suitable:
        source = "peaks_over_threshold" if family.sample == "peaks" else "block_extremes"
        raise EvtError(
            f"The {family.label} model is for {family.sample}, not for {sample.label}. Draw the "
            f"sample with {source}, or choose one of: {', '.join(suitable)}."
        )
    methods = methods_for(sample, model)
    method = methods[0] if method is None else method
    require_choice(f"For the {family.label} model of {sample.label}, method", method, methods)
    design = None
    if loc or scale:
        if not takes_terms(sample, model, method) or (loc and "loc" not in family.parameters):
            raise EvtError(
                "Trends and covariates need a likelihood, without historical floods: the "
                "GEV, Gumbel or point process, or the scale alone of the GPD or exponential."
            )
        sample, design = make_design(sample, loc, scale, covariates, scale_link)
    apart = design is None and _zeros_apart(sample, family, zeros_apart)
    require_enough(sample, apart)
    if method == "bayes":
        estimator = Estimator(family, "mle", sample, apart, design)
        return replace(
            fit_by_bayes(estimator, prior, draws, seed, sampler, cap_limit), assess=assess
        )
    if prior != "mdi" or cap_limit is not None:
        raise EvtError('A prior or a limit on the cap needs method="bayes".')
    return replace(estimate(Estimator(family, method, sample, apart, design)), assess=assess)


def takes_terms(sample: Sample, model: str, method: str) -> bool:
    return (
        model in ("gev", "gumbel", "point_process", "gpd", "exponential")
        and method in ("mle", "bayes")
        and not sample.history
    )


def _zeros_apart(sample: Sample, family: Family, wanted: bool | None) -> bool:
    values = sample.array
    zeros = int((values == 0).sum())
    possible = (
        zeros > 0
        and values.min() == 0
        and not isinstance(sample, Peaks)
        and not sample.history
        and sample.r == 1
    )
    if wanted is None:
        # One zero may be a level that happens to touch the datum, unless it is a flow.
        floor = sample.record.never_negative and (zeros > 1 or "flow" in sample.record.variable)
        wanted = family.logarithmic or floor
    if family.logarithmic and values.min() <= 0 and not (wanted and possible):
        raise EvtError(
            f"The {family.label} model is of logarithms, which "
            f"{wording.number(values.min())} does not have. Choose another model."
        )
    return wanted and possible


def require_enough(sample: Sample, without_zeros: bool = False) -> None:
    values = sample.array
    if without_zeros and len(values) >= FEWEST_VALUES > np.count_nonzero(values):
        raise EvtError(
            f"{(values == 0).sum()} of the {len(values)} {sample.label} are zero, which "
            "leaves too few to fit. That share is itself the yearly chance of a zero; for "
            "more, take means over more days."
        )
    values = values[values != 0] if without_zeros else values
    if len(values) < FEWEST_VALUES:
        remedy = (
            "Use a less extreme threshold" if isinstance(sample, Peaks) else "Use a longer record"
        )
        raise EvtError(
            f"Too few values to fit: the sample of {sample.label} holds {len(values)}, and a fit "
            f"needs at least {FEWEST_VALUES}. {remedy}; 20 or more are advisable."
        )
    if np.ptp(values) <= 1e-13 * np.abs(values).max():
        raise EvtError(
            f"All {len(values)} {sample.label} are equal ({wording.number(values[0], 7)}), so "
            "there is no spread to fit. Check that the right column was read."
        )
    if len(np.unique(values)) < 3:
        raise EvtError(
            f"The {sample.label} take only two different values, too few to fit a distribution. "
            "Check that the right column was read."
        )


def rescue_prior(sample: Sample, model: str) -> str | None:
    """The prior to offer where maximum likelihood has no estimate or sits at a bound."""
    if "bayes" not in methods_for(sample, model):
        return None
    try:
        return "mdi" if fit(sample, model, "mle").at_bound else None
    except NoEstimateError:
        return "geophysical" if sample.tail == "high" and not FAMILIES[model].truncated else "mdi"
    except EvtError:
        return None
