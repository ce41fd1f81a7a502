"""Distributions for the ordinary values below a mixture's threshold, in two free numbers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from evtcore.arrays import Floats

Function = Callable[[Floats, Floats, Floats], Floats]
LOG_ROOT_2_PI = np.log(2 * np.pi) / 2


class Bulk(NamedTuple):
    logpdf: Function
    cdf: Function
    start: Callable[[Floats], tuple[float, float]]
    report: Callable[[float, float, float], dict[str, float]]  # of a, b and the data's unit
    positive: bool = True


def _weibull_logpdf(x: Floats, log_scale: Floats, log_power: Floats) -> Floats:
    w = np.exp(log_power) * (np.log(x) - log_scale)
    return log_power - np.log(x) + w - np.exp(w)


def _normal_logpdf(x: Floats, mean: Floats, log_sd: Floats) -> Floats:
    return -0.5 * ((x - mean) * np.exp(-log_sd)) ** 2 - log_sd - LOG_ROOT_2_PI


def _gamma_logpdf(x: Floats, log_mean: Floats, log_shape: Floats) -> Floats:
    shape, log_rate = np.exp(log_shape), log_shape - log_mean
    return (
        (shape - 1) * np.log(x) - x * np.exp(log_rate) + (shape * log_rate - special.gammaln(shape))
    )


BULKS = {
    "gamma": Bulk(
        _gamma_logpdf,
        lambda x, a, b: special.gammainc(np.exp(b), x * np.exp(b - a)),
        lambda x: (np.log(x.mean()), -np.log(2 * (np.log(x.mean()) - np.log(x).mean()))),
        lambda a, b, unit: {"bulk_shape": np.exp(b), "bulk_scale": unit * np.exp(a - b)},
    ),
    "weibull": Bulk(
        _weibull_logpdf,
        lambda x, a, b: -np.expm1(-np.exp(np.exp(b) * (np.log(x) - a))),
        lambda x: (np.log(x).mean() + 0.45 * np.log(x).std(), -np.log(np.log(x).std())),
        lambda a, b, unit: {"bulk_shape": np.exp(b), "bulk_scale": unit * np.exp(a)},
    ),
    "normal": Bulk(
        _normal_logpdf,
        lambda x, a, b: special.ndtr((x - a) * np.exp(-b)),
        lambda x: (x.mean(), np.log(x.std())),
        lambda a, b, unit: {"bulk_mean": unit * a, "bulk_sd": unit * np.exp(b)},
        positive=False,
    ),
    "lognormal": Bulk(
        lambda x, a, b: _normal_logpdf(np.log(x), a, b) - np.log(x),
        lambda x, a, b: special.ndtr((np.log(x) - a) * np.exp(-b)),
        lambda x: (np.log(x).mean(), np.log(np.log(x).std())),
        lambda a, b, unit: {"bulk_mean_log": a + np.log(unit), "bulk_sd_log": np.exp(b)},
    ),
}
