"""A slow optimiser that shares no code with evtcore, to judge its fits by."""

import numpy as np
from scipy import optimize


def gev_nll(x, loc, scale, shape):
    t = 1 + shape * (x - loc) / scale
    if scale <= 0 or t.min() <= 0 or not -1 <= shape < 5 or shape == 0:
        return 1e12
    return len(x) * np.log(scale) + (1 + 1 / shape) * np.log(t).sum() + (t ** (-1 / shape)).sum()


def simplex(function, start):
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 3000}
    with np.errstate(over="ignore"):
        return optimize.minimize(function, start, method="Nelder-Mead", options=options)


def best_interior_nll(x, shapes=(-0.7, -0.3, 0.05, 0.4, 0.9)):
    """The least nll among the interior optima that any start finds; None if there are none."""
    spread = np.subtract(*np.quantile(x, [0.75, 0.25]))
    z, found = (x - np.median(x)) / spread, []
    for shape in shapes:
        scale = max(0.7, 1.2 * (-shape * z).max())
        result = simplex(lambda p: gev_nll(z, *p), [0.01, scale, shape])
        if result.success and -0.98 < result.x[2] < 4:
            found.append(result.fun + len(x) * np.log(spread))
    return min(found, default=None)


def profile_nll(x, level, period, shapes=(-0.9, -0.5, -0.1, 0.3, 0.8)):
    """The least nll of a GEV with that return level."""
    y = -np.log(1 - 1 / period)

    def held(p):
        return gev_nll(x, level - p[0] * (y ** -p[1] - 1) / p[1], *p)

    starts = [(size * x.std(), shape) for shape in shapes for size in (0.7, 2, 8)]
    return min(simplex(held, start).fun for start in starts if held(start) < 1e12)
