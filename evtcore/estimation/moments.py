"""Estimates by L-moments, for a stack of samples."""

import numpy as np

from evtcore.arrays import Floats
from evtcore.estimation.lmoments import sample_lmoments
from evtcore.models.distribution import Distribution
from evtcore.models.family import Family
from evtcore.samples.sample import Peaks, Sample


@np.errstate(all="ignore")
def match_lmoments(family: Family, sample: Sample, values: Floats) -> Distribution:
    """The distribution with the L-moments of each row of `values`, samples like `sample`."""
    l1, l2, t3, _ = sample_lmoments(sample.sign * values)
    if isinstance(sample, Peaks):
        # The threshold is known, so two moments settle both scale and shape.
        loc = sample.sign * sample.threshold
        shape = (2 - (l1 - loc) / l2) * family.has_shape
        return Distribution(family, loc, (l1 - loc) * (1 - shape), shape, sample.sign)
    shape = family.shape_from_lskew(t3)
    mean, lscale = family.lmoments(shape)
    return Distribution(family, l1 - mean * l2 / lscale, l2 / lscale, shape, sample.sign)
