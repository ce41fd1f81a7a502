"""The expected information of one value, in (μ, log σ, ξ) at σ = 1. It exists for ξ > -1/2."""

import numpy as np
from scipy import special

from evtcore.arrays import Floats

# Nearer to 0 the GEV's formulas cancel, so the two sides are interpolated.
NEAR_GUMBEL = 0.004


def gev_information(shape: float) -> Floats:
    """Prescott and Walden (1980)."""
    if abs(shape) < NEAR_GUMBEL:
        share = (1 + shape / NEAR_GUMBEL) / 2
        return share * gev_information(NEAR_GUMBEL) + (1 - share) * gev_information(-NEAR_GUMBEL)
    xi, gamma, euler = shape, special.gamma(2 + shape), np.euler_gamma
    p = (1 + xi) ** 2 * special.gamma(1 + 2 * xi)
    q = gamma * (special.digamma(1 + xi) + (1 + xi) / xi)
    loc_scale, loc_shape = -(p - gamma) / xi, -(q - p / xi) / xi
    scale = (1 - 2 * gamma + p) / xi**2
    scale_shape = -(1 - euler + (1 - gamma) / xi - q + p / xi) / xi**2
    tail = (np.pi**2 / 6 + (1 - euler + 1 / xi) ** 2 - 2 * q / xi + p / xi**2) / xi**2
    return np.array(
        [[p, loc_scale, loc_shape], [loc_scale, scale, scale_shape], [loc_shape, scale_shape, tail]]
    )


def gpd_information(shape: float) -> Floats:
    """Smith (1987). The location is not estimated, so its row is empty."""
    return np.array([[0, 0, 0], [0, 1 + shape, 1], [0, 1, 2]]) / ((1 + shape) * (1 + 2 * shape))
