"""Is a run of extremes stable in time?"""

import numpy as np
import pandas as pd
from scipy import special

from evtcore.arrays import Floats


def mann_kendall(values: Floats) -> tuple[float, float]:
    """z and its two-sided p-value, with the corrections for ties and continuity.

    Written out because every fit's cautions need it, and scipy.stats takes a second to import.
    """
    size = len(values)
    score = sum(np.sign(values[i + 1 :] - values[i]).sum() for i in range(size - 1))
    ties = np.unique(values, return_counts=True)[1]
    variance = (
        size * (size - 1) * (2 * size + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()
    ) / 18
    z = (score - np.sign(score)) / np.sqrt(variance) if variance else 0.0
    return float(z), float(2 * special.ndtr(-abs(z)))


def rank_autocorrelation(values: Floats) -> float:
    ranks = pd.Series(values).rank().to_numpy() - (len(values) + 1) / 2
    return float(ranks[1:] @ ranks[:-1] / (ranks @ ranks))
