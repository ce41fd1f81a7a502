"""`fit`: checks the request, calls the estimator, and attaches the cautions."""

from dataclasses import replace
from typing import Any

import numpy as np

from evtcore import wording
from evtcore.analysis.fit_cautions import assess
from evtcore.errors import EvtError, require_choice
from evtcore.estimation.maximum_likelihood import fit_by_likelihood
from evtcore.estimation.result import Fit
from evtcore.models.catalog import FAMILIES
from evtcore.samples.blocks import block_extremes
from evtcore.samples.sample import Peaks, Sample

FEWEST_VALUES = 5


def models_for(sample: Sample) -> list[str]:
    """The models that can be fitted to this kind of sample, the usual one first."""
    kind = "peaks" if isinstance(sample, Peaks) else "blocks"
    return [name for name, family in FAMILIES.items() if family.sample == kind]


def fit(sample: Any, model: str | None = None, method: str | None = None) -> Fit:
    """Fit a model to block extremes or to peaks. A plain array is taken as annual maxima.

    The model defaults to the GEV for blocks and the GPD for peaks, and the method to maximum
    likelihood. Where no estimate exists, a NoEstimateError says so.
    """
    if not isinstance(sample, Sample):
        sample = block_extremes(sample)
    suitable = models_for(sample)
    model = suitable[0] if model is None else model
    require_choice("model", model, FAMILIES)
    family = FAMILIES[model]
    if model not in suitable:
        source = "peaks_over_threshold" if family.sample == "peaks" else "block_extremes"
        raise EvtError(
            f"The {family.label} model is for {family.sample}, not for {sample.label}. Draw the "
            f"sample with {source}, or choose one of: {', '.join(suitable)}."
        )
    method = family.methods[0] if method is None else method
    require_choice(f"For the {family.label} model, method", method, family.methods)
    require_enough(sample)
    return replace(fit_by_likelihood(family, sample), assess=assess)


def require_enough(sample: Sample) -> None:
    values = sample.array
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
            f"All {len(values)} {sample.label} are equal ({wording.number(values[0], 7)}), "
            "so there "
            "is no spread to fit. Check that the right column was read."
        )
    if len(np.unique(values)) < 3:
        raise EvtError(
            f"The {sample.label} take only two different values, too few to fit a distribution. "
            "Check that the right column was read."
        )
