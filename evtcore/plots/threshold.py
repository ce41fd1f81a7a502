"""Figures against the threshold."""

import pandas as pd
import plotly.graph_objects as go

from evtcore.plots import style
from evtcore.plots.style import BLUE
from evtcore.records.record import Record


def against_threshold(
    record: Record, scan: pd.DataFrame, column: str, axis: str, title: str, chosen: float
) -> go.Figure:
    """One column of the scan with its band. It has markers, since only they can be clicked."""
    lower, upper = scan[f"{column}_lower"], scan[f"{column}_upper"]
    dots = style.points(
        scan.index,
        scan[column],
        colour=BLUE,
        size=6,
        mode="lines+markers",
        line={"width": 1, "color": BLUE},
        text=[f"{count:,} peaks" for count in scan["peaks"]],
        unselected={"marker": {"opacity": 1}},
        hovertemplate="threshold %{x:,.6~g}: %{y:,.3~g} (%{text})<extra></extra>",
    )
    y = {"title": axis, "range": style.padded_range([scan[column]], [lower, upper])}
    return style.figure(
        [style.band(scan.index, lower, upper), dots],
        style.value_title(record, "threshold"),
        y,
        300,
        title,
        shapes=[style.rule(chosen)],
        hovermode="x",
        dragmode=False,
    )
