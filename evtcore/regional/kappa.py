"""The four-parameter kappa distribution, from which regions are simulated (Hosking, 1994)."""

from typing import NamedTuple

import numpy as np
from scipy import special

from evtcore.arrays import Floats


class Kappa(NamedTuple):
    """In Hosking's terms: k is minus our shape, and h = -1 is the generalised logistic."""

    xi: float
    alpha: float
    k: float
    h: float

    def quantile(self, below: Floats) -> Floats:
        return self.xi + self.alpha / self.k * (
            1 - (-np.expm1(self.h * np.log(below)) / self.h) ** self.k
        )


def _g(k: float, h: float) -> Floats:
    r = np.arange(1, 5)
    ratio = special.poch(1 + r / h + k, -1 - k) if h > 0 else special.poch(1 - r / h, -1 - k)
    return r * special.gamma(1 + k) * ratio / abs(h) ** (1 + k)


def _ratios(k: float, h: float) -> Floats:
    g = _g(k, h)
    return np.array([g @ [-1, 3, -2, 0], g @ [1, -6, 10, -5]]) / (g[0] - g[1])


@np.errstate(all="ignore")
def fit_kappa(t: float, t3: float, t4: float) -> Kappa:
    """With mean 1. Where there is no kappa, the generalised logistic stands in."""
    from scipy.optimize import least_squares

    k, h = -t3 or 1e-6, -1.0
    if t4 < (1 + 5 * t3**2) / 6:

        def gap(p: Floats) -> Floats:
            return np.nan_to_num(_ratios(*p) - [t3, t4], nan=1, posinf=1, neginf=1)

        starts = (
            (0.01 + (1 - 3 * t3) / (1 + t3), 1.01),
            (np.clip(0.26 - 1.5 * t3, -0.9, 0.9), 0.1),
            (0.01 - 0.9 * t3, -0.7),
        )
        k, h = min(
            (least_squares(gap, start, bounds=([-0.999, -1], [50, 50])) for start in starts),
            key=lambda found: found.cost,
        ).x
    g = _g(k, h)
    alpha = t * k / (g[0] - g[1])
    return Kappa(float(1 - alpha * (1 - g[0]) / k), float(alpha), float(k), float(h))
