"""The generalised extreme value distribution, F = exp(-exp(-h)), and its special cases."""

import math

import numpy as np
from scipy import special

from evtcore.arrays import Floats, Numbers
from evtcore.models.family import Family
from evtcore.models.transform import growth, reduced

LOG_2, LOG_3 = np.log(2), np.log(3)


class GEV(Family):
    name = "gev"
    label = "GEV"

    @np.errstate(over="ignore")
    def sf(self, z: Numbers, shape: Numbers) -> Floats:
        return -np.expm1(-np.exp(-reduced(z, shape)))

    @np.errstate(divide="ignore")
    def isf(self, p: Numbers, shape: Numbers) -> Floats:
        return growth(-np.log(-np.log1p(-p)), shape)

    @np.errstate(over="ignore", invalid="ignore")
    def logpdf(self, z: Numbers, shape: Numbers) -> Floats:
        h = reduced(z, shape)
        return np.where(np.isfinite(h), -(1 + shape) * h - np.exp(-h), -np.inf)

    def lmoments(self, shape: Numbers) -> tuple[Floats, Floats]:
        """λ₁ = (Γ(1 - ξ) - 1)/ξ and λ₂ = Γ(1 - ξ)(2^ξ - 1)/ξ (Hosking and Wallis, 1997)."""
        gamma = special.gamma(1 - shape)
        if isinstance(shape, float) and 1e-7 <= abs(shape) < 1:  # quicker than arrays
            return (gamma - 1) / shape, gamma * (math.expm1(shape * LOG_2) / shape)
        small = np.abs(shape) < 1e-7
        mean = np.where(small, np.euler_gamma, (gamma - 1) / np.where(small, 1, shape))
        return mean, gamma * growth(LOG_2, shape)

    def shape_from_lskew(self, t3: Floats) -> Floats:
        """Solves τ₃ = 2(3^ξ - 1)/(2^ξ - 1) - 3, from Hosking's approximation."""
        shape = approximate_shape(t3)
        for _ in range(5):
            error, beside = (
                2 * growth(LOG_3, at) / growth(LOG_2, at) - 3 - t3 for at in (shape, shape + 1e-6)
            )
            shape = shape - error * 1e-6 / (beside - error)
        return shape


def approximate_shape(t3: Floats) -> Floats:
    c = 2 / (3 + t3) - LOG_2 / LOG_3
    return -(7.8590 * c + 2.9554 * c**2)


class Gumbel(GEV):
    name = "gumbel"
    label = "Gumbel"
    parameters = ("loc", "scale")
    has_shape = False

    def shape_from_lskew(self, t3: Floats) -> Floats:
        return np.zeros_like(t3)


class Weibull(GEV):
    """A GEV with ξ < 0, named by its limit: F = exp(-((endpoint - x)/scale)^power) for maxima."""

    name = "weibull"
    label = "Weibull"
    parameters = ("endpoint", "scale", "power")

    def report(self, loc: Numbers, scale: Numbers, shape: Numbers, sign: float) -> list[Numbers]:
        power = np.where(np.asarray(shape).real < 0, -1 / np.asarray(shape), np.inf)
        return [sign * (loc + scale * power), scale * power, power]


class LogGEV(GEV):
    """The GEV of base-10 logarithms, which keeps low flows above zero."""

    label = "Log-GEV"
    parameters = ("loc_log10", "scale_log10", "shape")
    logarithmic = True

    def report(self, loc: Numbers, scale: Numbers, shape: Numbers, sign: float) -> list[Numbers]:
        return [sign * loc, scale, shape]
