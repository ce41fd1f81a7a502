"""How often each interval misses the true 100-year level, on each side. No sample is dropped.

python -m benchmarks.coverage [METHOD ...]
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import stats

import evtcore as evt
from evtcore.estimation.solution import solve_excesses, solve_maxima
from evtcore.inference.limits import level_limits

# Methods that simulate for every sample get the first SLOW_SAMPLES of them.
SAMPLES, SLOW_SAMPLES, PEAK_YEARS = 2000, 400, 20
CELLS = [("gev", n, shape) for n in (20, 30, 50) for shape in (-0.3, -0.1, 0.1, 0.3)]
CELLS += [("gpd", 50, -0.2), ("gpd", 50, 0.2)]
# name: the fit's method, and the interval
METHODS = {
    "default": ("mle", "rstar"),
    "profile": ("mle", "profile"),
    "delta": ("mle", "delta"),
    "bootstrap": ("mle", "bootstrap"),
    "resampling": ("mle", "resampling"),
    "bayes": ("bayes", "credible"),
    "lmoments": ("lmoments", "bootstrap"),
    "lmoments-resampling": ("lmoments", "resampling"),
}
RATE = -np.log(0.99)


def simulate(model: str, size: int, shape: float, count: int) -> tuple[np.ndarray, float]:
    """Samples from SciPy, and their true level. The number of peaks is Poisson."""
    rng = np.random.default_rng([size, round(100 + 100 * shape)])
    if model == "gev":
        return stats.genextreme.rvs(
            -shape, size=(count, size), random_state=rng
        ), stats.genextreme.isf(0.01, -shape)
    rows = stats.genpareto.rvs(shape, size=(count, 2 * size), random_state=rng)
    rows[np.arange(2 * size) >= rng.poisson(size, (count, 1))] = np.nan
    return rows, stats.genpareto.isf(RATE * PEAK_YEARS / size, shape)


def limits(model: str, rows: np.ndarray, method: str, interval: str) -> np.ndarray:
    if interval in ("rstar", "profile", "delta"):
        solution = solve_maxima(rows) if model == "gev" else solve_excesses(rows)
        per_year = (
            np.isfinite(rows).sum(axis=1, keepdims=True) / PEAK_YEARS
            if model == "gpd"
            else np.ones((1, 1))
        )
        return np.hstack(level_limits(solution, np.log(per_year / RATE), interval, 0.95)[:2])
    found = np.full((len(rows), 2), np.nan)
    for i, row in enumerate(rows):
        sample = row if model == "gev" else evt.peaks_over_threshold(row, 0, 0, PEAK_YEARS)
        try:
            table = evt.return_levels(
                evt.fit(sample, model, method, draws=1000), [100], interval, resamples=399, seed=i
            )
        except evt.NoEstimateError:
            continue
        found[i] = table.loc[100, ["lower", "upper"]]
    return found


def score(found: np.ndarray, truth: float) -> dict[str, float]:
    """A sample without an interval counts as a miss on the dangerous side."""
    lower, upper = found.T
    return {
        "below": 100 * np.mean(truth < lower), "above": 100 * np.mean(~(truth <= upper)),
        "width": np.nanmedian(upper - lower), "unbounded": 100 * np.mean(np.isinf(upper)),
    }  # fmt: skip


def table_row(cell: tuple[str, int, float], names: list[str]) -> str:
    rows, truth = simulate(*cell, SAMPLES)
    texts = []
    for name in names:
        result = score(
            limits(
                cell[0],
                rows if name in ("default", "profile", "delta") else rows[:SLOW_SAMPLES],
                *METHODS[name],
            ),
            truth,
        )
        texts.append("{below:.1f} / {above:.1f}".format(**result))
        if name == "default":
            texts.append("{width:.1f} | {unbounded:.1f}".format(**result))
    return f"| {cell[0].upper()}, {cell[1]}, {cell[2]} | {' | '.join(texts)} |"


if __name__ == "__main__":
    chosen = sys.argv[1:] or list(METHODS)
    print(
        "| Model, n, shape |",
        " | ".join(chosen).replace("default", "default | median width | % unbounded"),
        "|",
    )
    with ProcessPoolExecutor() as pool:
        for line in pool.map(table_row, CELLS, [chosen] * len(CELLS)):
            print(line, flush=True)
