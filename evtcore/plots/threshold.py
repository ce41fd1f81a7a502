"""Figures against the threshold, or against the number of peaks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from evtcore.plots import style
from evtcore.plots.record import bars
from evtcore.plots.style import BLUE, GREEN, GREY, ORANGE, VERMILION
from evtcore.records.record import Record
from evtcore.wording import number


def against_threshold(
    record: Record, scan: pd.DataFrame, column: str, axis: str, marks: Mapping[str, float]
) -> go.Figure:
    """One column of the scan, with its band. It has markers, since only they can be clicked."""
    scan = scan.sort_index()
    limits = [scan[name] for name in (f"{column}_lower", f"{column}_upper") if name in scan]
    span = style.padded_range([scan[column]], limits, 3 if column == "level" else 0.6) or [0, 1]
    span = [-0.08, 1.04] if column == "p" else span
    traces = (
        [style.band(scan.index, limits[0], limits[1], reach=max(map(abs, span)))] if limits else []
    )
    traces.append(
        style.points(
            scan.index,
            scan[column],
            colour=BLUE,
            size=5,
            mode="lines+markers",
            line={"width": 1, "color": BLUE},
            text=[f"{count:,} peaks" for count in scan["peaks"]],
            unselected={"marker": {"opacity": 1}},
            hovertemplate="threshold %{x:,.6~g}: %{y:,.3~g} (%{text})<extra></extra>",
        )
    )
    failed = scan.index[scan[column].isna()]
    floor = span[0] + 0.04 * (span[1] - span[0])
    traces.append(
        style.points(
            failed,
            [floor] * len(failed),
            colour=GREY,
            symbol="x",
            hovertemplate="no estimate<extra></extra>",
        )
    )
    traces.append(style.points([None], [None], xaxis="x2"))  # Plotly draws no axis without a trace
    shapes: list[dict[str, Any]] = []
    for name, at in marks.items():
        colour, dash = (GREEN, "dot") if name == "proposed" else (VERMILION, "dash")
        rule = style.rule(at, "x", name, colour, dash)
        if at > (scan.index[0] + scan.index[-1]) / 2:
            rule["label"]["xanchor"] = "right"
        if shapes:  # two labels at the top could collide
            rule["label"] |= {"textposition": "start", "yanchor": "bottom"}
        shapes.append(rule)
    shapes += [style.rule(0.05, "y", "5%", GREY, "dot")] if column == "p" else []
    ticks = scan.iloc[
        np.unique(
            np.searchsorted(scan.index, np.linspace(scan.index[0], scan.index[-1], 5)).clip(
                0, len(scan) - 1
            )
        )
    ]
    top = {
        "overlaying": "x",
        "matches": "x",
        "side": "top",
        "showgrid": False,
        "automargin": True,
        "tickvals": ticks.index.to_numpy(),
        "ticktext": [number(rate, 2) for rate in ticks["per_year"]],
        "title": {"text": "Peaks a year", "font": {"size": 12}, "standoff": 4},
    }
    return style.figure(
        traces,
        style.value_title(record, "threshold"),
        {"title": axis, "range": span},
        290,
        shapes=shapes,
        hovermode="x",
        dragmode=False,
        xaxis2=top,
    )


def against_peaks(
    scan: pd.DataFrame,
    columns: Mapping[str, str],
    axis: str | dict[str, Any],
    title: str,
    x: str = "Number of peaks",
) -> go.Figure:
    """`columns` gives each column's name in the legend."""
    traces, limits = [], []
    present = [column for column in columns if column in scan]
    for column, colour in zip(present, (BLUE, ORANGE, GREEN), strict=False):
        if f"{column}_lower" in scan:
            limits += [scan[f"{column}_lower"], scan[f"{column}_upper"]]
            reach = scan[column].abs().replace(np.inf, 0).fillna(0).max()
            traces.append(style.band(scan.index, limits[-2], limits[-1], colour, reach=reach))
        traces.append(
            style.line(
                scan.index,
                scan[column].replace([np.inf, -np.inf], np.nan),
                columns[column],
                colour,
                mode="lines+markers" if len(scan) < 30 else "lines",
            )
        )
    if isinstance(axis, str):
        axis = {
            "title": axis,
            "range": style.padded_range([scan[column] for column in present], limits),
        }
    return style.figure(traces, x, axis, 280, title)


def mixture(
    record: Record, histogram: pd.DataFrame, density: pd.Series, threshold: float
) -> go.Figure:
    traces = [
        bars(histogram),
        style.line(density.index, density, colour=style.MODEL_COLOURS["mixture"]),
    ]
    x = {"title": style.value_title(record), "range": [density.index[0], density.index[-1]]}
    y = {"title": "Density (log scale)", "type": "log", "exponentformat": "power", "dtick": 1}
    return style.figure(
        traces,
        x,
        y,
        320,
        "The mixture over all values",
        shapes=[style.rule(threshold, label="threshold")],
    )


def threshold_profile(
    record: Record, values: pd.Series, chosen: float, axis: str, title: str
) -> go.Figure:
    dots = style.points(
        values.index, values.replace(np.inf, np.nan), colour=BLUE, size=5, mode="lines+markers"
    )
    return style.figure(
        [dots],
        style.value_title(record, "threshold"),
        axis,
        320,
        title,
        shapes=[style.rule(chosen)],
    )
