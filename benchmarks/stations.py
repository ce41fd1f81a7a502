"""Stations of 50 annual maxima, with default intervals and cautions. Needs Linux."""

import resource
import time

import pandas as pd
from scipy import stats

import evtcore as evt
from benchmarks.timing import yardstick

if __name__ == "__main__":
    for count in (1000, 10_000):
        rows = stats.genextreme.rvs(-0.1, 300, 100, (count, 50), random_state=count)
        stations = {str(i): pd.Series(row, range(1971, 2021)) for i, row in enumerate(rows)}
        start = time.perf_counter()
        table = evt.batch(stations)
        taken = time.perf_counter() - start
        own, worker = (
            resource.getrusage(who).ru_maxrss / 1e3
            for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )
        print(
            f"{table['upper'].count():,} stations: {taken:.1f} s, {taken / yardstick():,.0f} "
            f"SciPy fits, at most {own + 2 * worker:,.0f} MB"
        )
