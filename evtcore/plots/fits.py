"""The diagnostic plots of a fit."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from evtcore.arrays import Ints
from evtcore.inference.fit import Fit
from evtcore.plots import style
from evtcore.plots.style import GREY, MODEL_COLOURS
from evtcore.records import timeline

MOST_POINTS = 1200


def thinned(count: int) -> Ints:
    """Of rows in order of rank: all of the first, which are the tail, and fewer of the rest."""
    if count <= MOST_POINTS:
        return np.arange(count)
    return np.unique(np.geomspace(1, count, MOST_POINTS).astype(int)) - 1


def probability(fit: Fit, agreement: pd.DataFrame) -> go.Figure:
    chances = np.array([agreement["chance"], agreement["fitted_chance"]])
    shown = chances[:, :: 1 + len(agreement) // MOST_POINTS]
    observed, fitted = 1 - shown if fit.sample.tail == "high" else shown
    dots = style.points(observed, fitted, colour=MODEL_COLOURS[fit.model], size=6)
    return style.figure(
        [style.diagonal([0, 1]), dots],
        "Observed probability",
        "Fitted probability",
        320,
        "Probability plot",
    )


def quantile(fit: Fit, agreement: pd.DataFrame, height: int = 320) -> go.Figure:
    rows = thinned(len(agreement))
    shown = style.rows_of(style.columns(agreement), rows)
    colour = MODEL_COLOURS[fit.model]
    record = fit.sample.record
    traces = [
        style.band(shown["fitted_value"], shown["lowest"], shown["highest"], GREY),
        style.diagonal(shown["fitted_value"]),
        style.points(
            shown["fitted_value"],
            shown["value"],
            colour=colour,
            size=6,
            text=[timeline.label(t) for t in agreement.index[rows]],
        ),
    ]
    return style.figure(
        traces,
        style.value_title(record, "fitted"),
        {
            "title": style.value_title(record, "observed"),
            "range": style.padded_range([shown["value"]], [shown["lowest"], shown["highest"]], 0.3),
        },
        height,
        "Quantile plot",
    )
