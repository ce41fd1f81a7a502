"""Figures of a record and its sample."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from evtcore.plots import style
from evtcore.plots.style import BLUE, GREY, VERMILION, Trace
from evtcore.records.record import Record
from evtcore.samples.sample import Blocks, Peaks, Sample
from evtcore.wording import sentence_case

MOST_MARKERS = 3000


def series(
    record: Record, outline: pd.Series, sample: Sample | None = None, height: int = 320
) -> go.Figure:
    """The record, with its gaps shaded and the sample's values marked."""
    if record.kind == "series" or len(outline) < len(record.values):
        traces = [style.line(outline.index, outline, colour=BLUE, width=1)]
    else:
        traces = [style.points(outline.index, outline, colour=BLUE, size=6)]
    longest = _largest(record.gaps, "days", 150)
    shapes = [
        _shade(start, end, style.FAINT)
        for start, end in zip(longest["start"], longest["end"], strict=True)
    ]
    if shapes:
        traces.append(
            style.points([None], [None], "Gap", style.translucent(GREY, 0.4), "square", 11)
        )
    if isinstance(sample, Blocks):
        traces += _block_markers(sample)
    if isinstance(sample, Peaks):
        peaks = sample.values[
            (sample.sign * sample.values).rank(ascending=False, method="first").to_numpy()
            <= MOST_MARKERS
        ]
        name = (
            "Peaks kept"
            if len(peaks) == len(sample.values)
            else f"The {len(peaks):,} most extreme peaks"
        )
        traces.append(style.points(peaks.index, peaks, name, VERMILION, size=6))
        shapes.append(style.rule(sample.threshold, "y") | {"name": "Threshold", "showlegend": True})
        traces.insert(0, _cluster_shading(sample))
    x = {"title": style.time_title(outline.index), "separatethousands": False}
    return style.figure(traces, x, style.value_title(record), height, shapes=shapes)


def _largest(table: pd.DataFrame, column: str, most: int) -> pd.DataFrame:
    return table if len(table) <= most else table.nlargest(most, column)


def _shade(start: Any, end: Any, colour: str) -> dict[str, Any]:
    return {
        "type": "rect",
        "x0": str(start),
        "x1": str(end),
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": colour,
        "line": {"width": 0},
        "layer": "below",
    }


def _cluster_shading(peaks: Peaks) -> Trace:
    """A box over each event, from its first exceedance to its last."""
    events = style.columns(_largest(peaks.clusters, "steps", 500))
    start, end, top = (events[name][events["steps"] > 1] for name in ("start", "end", "peak"))
    base = np.full(len(top), peaks.threshold)
    x = np.column_stack([start, start, end, end, end]).ravel()
    y = np.column_stack([base, top, top, base, base * np.nan]).ravel()
    shade = style.translucent(VERMILION, 0.25)
    return style.line(
        x,
        y,
        "Events" if len(top) else "",
        shade,
        width=1,
        fill="toself",
        fillcolor=shade,
        hoverinfo="skip",
    )


def _block_markers(sample: Blocks) -> list[Trace]:
    table = style.columns(sample.table) | {"label": sample.table.index.to_numpy()}
    table = style.rows_of(table, np.flatnonzero(~np.isnan(table["value"]))[-MOST_MARKERS:])
    marks = {
        True: (sentence_case(sample.label), VERMILION, "circle"),
        False: ("Left out", GREY, "x"),
    }
    traces = []
    for kept, mark in marks.items():
        rows = style.rows_of(table, table["kept"] == kept)
        facts = zip(rows["label"], rows["reason"], strict=True)
        if hover := [style.text(f"{label} {reason}") for label, reason in facts]:
            x = rows.get("date", rows["label"])
            traces.append(style.points(x, rows["value"], *mark, text=hover))
    return traces


def density_scale(histogram: pd.DataFrame) -> tuple[float, str]:
    """The factor that turns a density into a percentage of values in one bar, and its title."""
    bar = style.columns(histogram)
    return 100 * float(np.median(bar["right"] - bar["left"])), "% of values in a bar"


def bars(histogram: pd.DataFrame) -> Trace:
    bar = style.columns(histogram)
    return {
        "type": "bar",
        "x": (bar["left"] + bar["right"]) / 2,
        "y": density_scale(histogram)[0] * bar["density"],
        "width": 0.96 * (bar["right"] - bar["left"]),
        "marker": {"color": style.translucent(GREY, 0.45)},
        "name": "Observed",
        "showlegend": False,
    }


def distribution(
    histogram: pd.DataFrame, curve: pd.Series, axis: str, title: str, colour: str = BLUE
) -> go.Figure:
    scale, name = density_scale(histogram)
    traces = [bars(histogram), style.line(curve.index, scale * curve.to_numpy(), colour=colour)]
    y = {"title": name, "range": [0, 1.5 * scale * histogram["density"].max()]}
    return style.figure(traces, axis, y, 320, title)


def monthly(record: Record, boxes: pd.DataFrame) -> go.Figure:
    columns = {"q1": "q1", "median": "median", "q3": "q3", "lowerfence": "p05", "upperfence": "p95"}
    box = {name: boxes[column].to_numpy() for name, column in columns.items()}
    traces = [
        {
            "type": "box",
            "x": list(boxes.index),
            "marker": {"color": BLUE},
            "name": "Quartiles, 5% and 95%",
            **box,
        },
        style.points(boxes.index, boxes["maximum"], "Highest", VERMILION, "triangle-up"),
        style.points(boxes.index, boxes["minimum"], "Lowest", GREY, "triangle-down"),
    ]
    return style.figure(traces, "", style.value_title(record), 360)
