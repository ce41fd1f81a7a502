"""Figures that judge a sample or a fit, or set several side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from evtcore.arrays import Floats
from evtcore.models.catalog import FAMILIES
from evtcore.plots import style
from evtcore.plots.fits import MOST_POINTS, thinned
from evtcore.plots.style import BLUE, GREY, MODEL_COLOURS, VERMILION
from evtcore.wording import with_interval


def straight_line(table: pd.DataFrame, x: str, y: str, title: str) -> go.Figure:
    """A QQ plot, from columns quantile, value and line."""
    shown = table.iloc[thinned(len(table))]
    traces = [
        style.line(shown["quantile"], shown["line"], colour=GREY, width=1),
        style.points(shown["quantile"], shown["value"], colour=BLUE, size=5),
    ]
    return style.figure(traces, x, y, 280, title)


def correlations(
    table: pd.DataFrame, axis: str = "Lag", title: str = "Autocorrelation"
) -> go.Figure:
    bars = {
        "type": "bar",
        "x": table.index.to_numpy(),
        "y": table["correlation"].to_numpy(),
        "width": 0.4,
        "marker": {"color": BLUE},
        "showlegend": False,
    }
    limits = [style.rule(side * table["limit"].iloc[0], "y", colour=GREY) for side in (1, -1)]
    y = {"title": "Correlation", "range": [-1, 1]}
    return style.figure([bars], axis, y, 320, f"{title}, with the limits of chance", shapes=limits)


def residuals(values: pd.Series, model: str) -> go.Figure:
    shown = values.iloc[:: 1 + len(values) // MOST_POINTS]
    rules = [
        style.rule(z, "y", colour=GREY, dash="dot" if z else "solid") for z in (-1.96, 0, 1.96)
    ]
    dots = style.points(shown.index, shown, colour=MODEL_COLOURS[model], size=6)
    x = {"title": style.time_title(values.index), "separatethousands": False}
    return style.figure(
        [dots],
        x,
        "Normal score",
        320,
        "Residuals: 95% should lie between the dotted lines",
        shapes=rules,
    )


def profile(curve: pd.Series, name: str, critical: float, model: str) -> go.Figure:
    trace = style.line(curve.index, curve, colour=MODEL_COLOURS[model])
    rule = style.rule(critical, "y", "95% limits", GREY)
    return style.figure(
        [trace],
        style.text(name),
        "Deviance from the best fit",
        320,
        "Profile likelihood",
        shapes=[rule],
    )


def lmoment_diagram(
    curves: Mapping[str, pd.DataFrame], samples: pd.DataFrame, name: str = "This sample"
) -> go.Figure:
    traces = [
        (style.line if len(curve) > 1 else style.points)(
            curve["t3"], curve["t4"], FAMILIES[model].label, MODEL_COLOURS[model]
        )
        for model, curve in curves.items()
    ]
    traces.append(
        style.points(
            samples["t3"],
            samples["t4"],
            name,
            GREY,
            "star",
            15 if len(samples) == 1 else 9,
            text=list(map(style.text, samples.index)),
        )
    )
    x = {"title": "L-skewness", "range": style.padded_range([samples["t3"], [-0.2, 0.5]])}
    y = {"title": "L-kurtosis", "range": style.padded_range([samples["t4"], [0, 0.35]])}
    return style.figure(traces, x, y, 400)


def intervals(
    table: pd.DataFrame, axis: str, colours: Any = None, truth: float | None = None
) -> go.Figure:
    """A row for each level, with its limits where the table has them."""
    ends = table.reindex(columns=["level", "lower", "upper"]).to_numpy(dtype=float)
    x = _interval_axis(ends, truth)
    span = np.array(x["range"] or [-np.inf, np.inf])
    frame = 10**span if x["type"] == "log" else span
    traces = []
    for name, colour, (level, *limits) in zip(
        table.index, colours or [BLUE] * len(table), ends, strict=True
    ):
        label, shown = style.text(name), np.clip(limits, *frame)
        traces.append(style.line(shown, [label] * 2, colour=colour, width=3, hoverinfo="skip"))
        for limit, end, side in zip(limits, shown, ("left", "right"), strict=True):
            if abs(limit - end) > 0:
                arrow = style.points([end], [label], "", colour, f"triangle-{side}", 11)
                traces.append(arrow | {"cliponaxis": False, "hoverinfo": "skip"})
        dot = style.points([level], [label], colour=colour, size=11)
        traces.append(dot | {"hovertext": [with_interval(level, *limits)], "hoverinfo": "text"})
    shapes = [] if truth is None else [style.rule(truth, label="truth", colour=VERMILION)]
    return style.figure(
        traces,
        {"title": axis, "showgrid": True} | x,
        {"autorange": "reversed", "type": "category"},
        110 + 34 * len(table),
        shapes=shapes,
    )


def _interval_axis(ends: Floats, truth: float | None) -> dict[str, Any]:
    """Logarithmic where one wide interval would shrink the others to dots."""
    finite = ends[np.isfinite(ends)]
    if truth is None and len(finite) and 0 < 10 * finite.min() < finite.max():
        logs = np.log10(np.where(ends > 0, ends, np.nan))
        span = style.padded_range([logs[:, :2]], [logs[np.isfinite(logs)]], 2)
        return style.log_axis(span or [0, 1])
    needed = [ends[:, :2], [np.nan if truth is None else truth]]
    return {"type": "linear", "range": style.padded_range(needed, [ends], 6)}


def scatter(pairs: pd.DataFrame, x: str, y: str) -> go.Figure:
    dots = style.points(
        pairs["covariate"], pairs["value"], colour=BLUE, size=6, text=list(map(str, pairs.index))
    )
    return style.figure([dots], x, y, 320, "The sample against the covariate")


def through_time(
    table: pd.DataFrame, observed: pd.Series, period: float, model: str, axis: str
) -> go.Figure:
    colour = MODEL_COLOURS[model]
    held = table.dropna(subset="held")
    yearly = table.dropna(subset="level")
    traces = [
        style.band(held.index, held["lower"], held["upper"], colour),
        style.line(held.index, held["held"], f"{period:g}-year level", colour),
        style.line(yearly.index, yearly["median"], "2-year level", colour, "dash", 1.5),
        style.points(observed.index, observed, "Observed", size=6),
    ]
    if not np.allclose(
        np.interp(yearly.index, held.index, held["held"]),
        yearly["level"],
        atol=0.05 * observed.std(),
    ):
        traces.append(
            style.line(
                yearly.index, yearly["level"], "…at each year's own covariates", colour, "dot", 1
            )
        )
    y = {
        "title": axis,
        "range": style.padded_range([observed, table["level"]], [held["upper"], held["lower"]]),
    }
    return style.figure(traces, {"title": "Year", "separatethousands": False}, y, 420)
