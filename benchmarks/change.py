"""On 50 years: the size of the entropy and trend tests, and the misses of default intervals."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import stats

import evtcore as evt
from evtcore.analysis.ladder import deviance_test
from evtcore.diagnostics.order_choice import entropy_test

SAMPLES, SHAPE = 2000, 0.1
YEARS = np.arange(1971, 2021)
LEVEL = stats.genextreme.isf(0.01, -SHAPE)


def largest(r: int, seed: int) -> evt.Blocks:
    arrivals = np.random.default_rng(seed).exponential(size=(len(YEARS), r)).cumsum(axis=1)
    values = pd.Series(((arrivals**-SHAPE - 1) / SHAPE).ravel(), np.repeat(YEARS, r))
    return evt.block_extremes(values, r=r)


def _misses(fit: evt.Fit, truth: float, **at: float) -> list[bool]:
    row = evt.return_levels(fit, 100, at=at).iloc[0]
    return [truth < row["lower"], not truth <= row["upper"]]


def trend_test(seed: int) -> list[bool]:
    blocks = largest(1, seed)
    return [deviance_test(evt.fit(blocks), evt.fit(blocks, loc=["time"]))[1] <= 0.05]


def trend_and_covariate(seed: int) -> list[bool]:
    index = pd.Series(np.random.default_rng([seed, 1]).normal(size=len(YEARS)), YEARS)
    values = largest(1, seed).values + 0.02 * (YEARS - 2020) + 0.5 * index
    fit = evt.fit(values, loc=["time", "index"], covariates={"index": index})
    return _misses(fit, LEVEL + 0.5, index=1)


def trend_in_both(seed: int) -> list[bool]:
    values = largest(1, seed).values * np.exp(0.01 * (YEARS - 2020)) + 0.02 * (YEARS - 2020)
    return _misses(evt.fit(values, loc=["time"], scale=["time"]), LEVEL)


CASES: dict[str, Callable[[int], list[bool]]] = {
    "Entropy test, r = 2": lambda seed: [
        entropy_test(evt.fit(largest(2, seed)), 199, np.random.default_rng([seed, 2]))[1] <= 0.05
    ],
    "Entropy test, r = 5": lambda seed: [
        entropy_test(evt.fit(largest(5, seed)), 199, np.random.default_rng([seed, 2]))[1] <= 0.05
    ],
    "Trend test": trend_test,
    "Interval, r = 3": lambda seed: _misses(evt.fit(largest(3, seed)), LEVEL),
    "Interval, location ~ time + covariate": trend_and_covariate,
    "Interval, location and scale ~ time": trend_in_both,
}


def outcome(case: str, seed: int) -> list[bool] | None:
    try:
        return CASES[case](seed)
    except evt.NoEstimateError:
        return None


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for name in CASES:
            found = [
                row
                for row in pool.map(outcome, [name] * SAMPLES, range(SAMPLES), chunksize=100)
                if row
            ]
            shares = " / ".join(f"{100 * share:.1f}" for share in np.mean(found, axis=0))
            print(f"| {name} | {shares} | {SAMPLES - len(found)} |", flush=True)
