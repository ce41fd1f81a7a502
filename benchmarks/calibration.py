"""Simulation-based calibration: the rank of a true value among posterior draws must be uniform.

python -m benchmarks.calibration [RECORDS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import stats

import evtcore as evt

PRIOR = {"loc": (50, 10), "log_scale": (2, 0.4), "shape": (0.05, 0.15), "loc:time": (0, 3)}
YEARS = np.arange(1981, 2021)
CASES = {
    "block": ["loc", "log_scale", "shape"],
    "peak": ["log_scale", "shape"],
    "covariate": list(PRIOR),
}


def ranks(case: str, seed: int) -> pd.Series:
    rng = np.random.default_rng([seed, 7])
    prior = {name: PRIOR[name] for name in CASES[case]}
    true = pd.Series({name: rng.normal(*pair) for name, pair in prior.items()})
    scale = np.exp(true["log_scale"])
    options = {"method": "bayes", "prior": prior, "draws": 400, "seed": seed}
    if case == "peak":
        peaks = evt.peaks_over_threshold(
            stats.genpareto.rvs(true["shape"], 0, scale, 40, random_state=rng), 0, 0, 20
        )
        fit = evt.fit(peaks, **options)
    else:
        loc = true["loc"] + true.get("loc:time", 0) * (YEARS - YEARS[0]) / 10
        values = pd.Series(
            stats.genextreme.rvs(-true["shape"], loc, scale, random_state=rng), YEARS
        )
        fit = evt.fit(values, loc=["time"] * (case == "covariate"), **options)
    draws = fit.posterior.assign(log_scale=np.log(fit.posterior["scale"]))
    return (draws[true.index] < true).mean()


def uniformity(found: list[pd.Series]) -> pd.Series:
    return pd.DataFrame(found).apply(lambda column: stats.kstest(column, "uniform").pvalue)


if __name__ == "__main__":
    records = int(sys.argv[1]) if sys.argv[1:] else 6000
    with ProcessPoolExecutor() as pool:
        for name in CASES:
            p = uniformity(list(pool.map(ranks, [name] * records, range(records), chunksize=25)))
            print(f"| {name} | {'; '.join(f'{k} {v:.3f}' for k, v in p.items())} |", flush=True)
