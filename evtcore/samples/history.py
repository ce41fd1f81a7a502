"""Floods from before the gauge: those known to have passed a level in a stated period."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtcore.errors import EvtError, require_count, require_number


@dataclass(frozen=True, eq=False)
class History:
    """`years` of the period were not gauged; all but the `floods` stayed below the threshold."""

    first_year: int
    last_year: int
    threshold: float
    floods: pd.Series
    years: int


def make_history(given: Mapping[str, Any], gauged: pd.Index) -> History:
    if not isinstance(given, Mapping) or set(given) != {
        "first_year",
        "last_year",
        "threshold",
        "floods",
    }:
        raise EvtError("history is a dict of first_year, last_year, threshold and floods by year.")
    first = require_count("The first historical year", given["first_year"], -10_000, 9999)
    last = require_count("The last historical year", given["last_year"], first, 9999)
    threshold = require_number("The perception level", given["threshold"])
    floods = {
        require_count("A historical flood's year", year, first, last): require_number(
            f"The flood of {year}", value
        )
        for year, value in dict(given["floods"]).items()
    }
    for year, value in floods.items():
        if value < threshold:
            raise EvtError(
                f"The flood of {year}, {value:g}, is below the perception level of "
                f"{threshold:g}. Remove it, or lower the level."
            )
        if year in gauged:
            raise EvtError(f"{year} is in the gauged sample already, and must not count twice.")
    years = len(np.setdiff1d(np.arange(first, last + 1), gauged))
    if not years:
        raise EvtError("Every year of the historical period is gauged. Choose an earlier period.")
    return History(first, last, threshold, pd.Series(floods, dtype=float).sort_index(), years)
