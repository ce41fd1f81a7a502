"""What statistical tests share: simulated p-values, and the table of results."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from evtcore.arrays import Floats

SIGNIFICANT = 0.05


def simulated_p(observed: Floats, simulated: Floats) -> Floats:
    """The share of simulations, along the last axis, that are at least as large."""
    valid = np.isfinite(simulated)
    as_large = valid & (simulated >= np.asarray(observed)[..., None])
    return (1 + as_large.sum(axis=-1)) / (1 + valid.sum(axis=-1))


def two_sided_p(observed: Floats, simulated: Floats) -> Floats:
    nearer = np.minimum(simulated_p(observed, simulated), simulated_p(-observed, -simulated))
    return np.minimum(1, 2 * nearer)


def results_table(rows: Mapping[str, tuple[float, float, str, str]]) -> pd.DataFrame:
    """From each test's statistic, its p, and what it means if p is small and if it is not."""
    table = []
    for statistic, p, rejected, upheld in rows.values():
        if np.isnan([statistic, p]).any():
            table.append((float(statistic), np.nan, "It cannot be computed for this sample."))
        else:
            table.append((float(statistic), float(p), rejected if p <= SIGNIFICANT else upheld))
    return pd.DataFrame(table, pd.Index(rows, name="test"), ["statistic", "p", "meaning"])
