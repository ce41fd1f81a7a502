"""How exceedances cluster: the extremal index with its interval, and the waits between them."""

import numpy as np
import pandas as pd

from evtcore.arrays import Floats
from evtcore.errors import EvtError
from evtcore.records.record import Record
from evtcore.samples.clusters import Exceedances, intervals_estimate


def _found(record: Record, threshold: float, sign: float) -> Exceedances:
    found = Exceedances.of(record, threshold, sign)
    if found.observed.sum() < 4:
        raise EvtError("Too few values pass the threshold to see how they cluster.")
    return found


@np.errstate(divide="ignore", invalid="ignore")
def extremal_indices(
    record: Record, threshold: float, run: int, sign: float, resamples: int = 400, seed: int = 0
) -> pd.DataFrame:
    """The intervals and runs estimates, with 95% limits from a bootstrap of whole clusters.

    Clusters and the waits between them are resampled apart (Ferro and Segers, 2003).
    """
    found, rng = _found(record, threshold, sign), np.random.default_rng(seed)
    waits = found.waits[found.observed]
    between = waits > found.automatic_run()
    sums = np.array([np.ones_like(waits), waits - 1, (waits - 1) * (waits - 2)])
    within = np.array([np.bincount(np.cumsum(between), row * ~between) for row in sums])

    def resampled(parts: Floats) -> Floats:
        size = parts.shape[-1]
        return parts[..., rng.integers(0, max(size, 1), (resamples, size))].sum(axis=-1)

    count, first, second = resampled(within) + resampled(sums[:, between])
    intervals = np.fmin(2 * first**2 / (count * second), 1)
    sizes = np.diff(found.cluster_starts(run), append=len(found.rows))
    estimates = {
        "intervals": (intervals_estimate(waits), intervals),
        "runs": (1 / sizes.mean(), len(sizes) / resampled(sizes)),
    }
    rows = {
        name: [value, *np.quantile(draws, [0.025, 0.975])]
        for name, (value, draws) in estimates.items()
    }
    return pd.DataFrame(rows, ["estimate", "lower", "upper"]).T.rename_axis("estimator")


def wait_quantiles(record: Record, threshold: float, sign: float) -> pd.DataFrame:
    """Scaled waits against exponential quantiles, longest first.

    Waits within clusters lie near zero, and the rest along a line of slope 1/θ.
    """
    found = _found(record, threshold, sign)
    waits = found.waits[found.observed]
    index, scaled = (
        intervals_estimate(waits),
        np.sort(waits)[::-1] * len(found.rows) / len(record.values),
    )
    quantile = -np.log(np.arange(1, len(waits) + 1) / (len(waits) + 1))
    return pd.DataFrame(
        {
            "quantile": quantile,
            "value": scaled,
            "line": np.maximum(quantile + np.log(index), 0) / index,
        }
    )
