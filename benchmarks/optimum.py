"""How often a default GEV fit misses the optimum that an independent multi-start search finds."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import stats

import evtcore as evt
from tests.independent import best_interior_nll

RECORDS, SIZE = 2000, 40


def judge(seed: int) -> list[str]:
    rng = np.random.default_rng(seed)
    loc = 10 ** rng.uniform(0, 5)
    x = stats.genextreme.rvs(
        -rng.uniform(-0.6, 0.7), loc, loc * rng.uniform(0.05, 0.6), SIZE, random_state=rng
    )
    best = best_interior_nll(x)
    try:
        fit = evt.fit(x)
        ours = None if fit.at_bound else fit.nll
    except evt.NoEstimateError:
        ours = None
    if best is None:
        return ["no optimum, and said so" if ours is None else "found one that the judge did not"]
    with np.errstate(all="ignore"):
        scipy_missed = stats.genextreme.nnlf(stats.genextreme.fit(x), x) > best + 1e-3
    return [
        "missed" if ours is None or ours > best + 1e-6 else "found",
        *["SciPy missed"] * int(scipy_missed),
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        verdicts = pool.map(judge, range(RECORDS), chunksize=50)
        print(Counter(verdict for each in verdicts for verdict in each))
