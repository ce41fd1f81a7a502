"""How often each test rejects a true null at the 5% level."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import stats

import evtcore as evt
from evtcore.diagnostics.threshold_scan import with_checks

SAMPLES = 2000


def maxima(shape: float, size: int, seed: int) -> evt.Blocks:
    return evt.block_extremes(stats.genextreme.rvs(-shape, size=size, random_state=seed))


def peaks(shape: float, size: int, seed: int) -> evt.Peaks:
    return evt.peaks_over_threshold(
        stats.genpareto.rvs(shape, size=size, random_state=seed), 0, 0, 20
    )


def of_fit(sample: evt.Blocks | evt.Peaks, seed: int, method: str = "mle") -> pd.Series:
    return evt.goodness_of_fit(evt.fit(sample, method=method), resamples=199, seed=seed)["p"]


def of_scan(sample: evt.Peaks) -> pd.Series:
    """The p that the Threshold page plots, which comes from a table and not from refits."""
    scan = evt.threshold_scan(sample.record, [0], run=0)
    if scan["shape"].isna().all():
        return pd.Series({"Anderson–Darling": np.nan})
    p = with_checks(sample.record, scan, 0, "high")["p"].iloc[0]
    return pd.Series({"Anderson–Darling": p})


CASES: dict[str, Callable[[int], pd.Series]] = {
    "Gumbel, 30": lambda seed: evt.tail_tests(maxima(0, 30, seed))["p"],
    "Exponential, 50": lambda seed: evt.tail_tests(peaks(0, 50, seed))["p"],
    "GEV, 30, shape 0.1": lambda seed: of_fit(maxima(0.1, 30, seed), seed),
    "GEV, 30, shape -0.3": lambda seed: of_fit(maxima(-0.3, 30, seed), seed),
    "GEV by L-moments, 30, shape 0.1": lambda seed: of_fit(maxima(0.1, 30, seed), seed, "lmoments"),
    "GPD, 50, shape 0.2": lambda seed: of_fit(peaks(0.2, 50, seed), seed),
    "Threshold scan, 20, shape 0.3": lambda seed: of_scan(peaks(0.3, 20, seed)),
    "Threshold scan, 300, shape -0.1": lambda seed: of_scan(peaks(-0.1, 300, seed)),
}


def p_values(case: str, seed: int) -> pd.Series:
    return CASES[case](seed)


if __name__ == "__main__":
    import sys

    with ProcessPoolExecutor() as pool:
        for case in (name for name in CASES if all(word in name for word in sys.argv[1:])):
            found = pd.DataFrame(
                pool.map(p_values, [case] * SAMPLES, range(SAMPLES), chunksize=100)
            )
            sizes = "; ".join(
                f"{name} {100 * np.mean(p.dropna() <= 0.05):.1f}" for name, p in found.items()
            )
            print(f"| {case} | {sizes} |", flush=True)
