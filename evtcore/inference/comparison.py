"""One level's interval by every method that the fit allows."""

from typing import Any

import pandas as pd

from evtcore.estimation.result import Fit
from evtcore.inference.bands import interval_methods
from evtcore.inference.levels import return_levels


def compare_intervals(fit: Fit, period: float = 100, **options: Any) -> pd.DataFrame:
    """A row for each method but the slow choice of threshold, the default first."""
    rows = {
        method: return_levels(fit, [period], method, **options).iloc[0]
        for method in interval_methods(fit)
        if method != "threshold"
    }
    return pd.DataFrame(rows).T.infer_objects().rename_axis("method")
