"""Colours, axes and the pieces that every figure is built from."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import NDArray

from evtcore.plots.lazy import LazyFigure
from evtcore.records.record import Record
from evtcore.wording import sentence_case

Trace = dict[str, Any]
Columns = dict[str, NDArray[Any]]

# Okabe and Ito's and Paul Tol's colour-blind safe hues, those that show on both white and black.
BLUE, VERMILION, GREEN, ORANGE, PINK, SKY = (
    "#1f7fc1",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
GREY, FAINT = "#7d8590", "rgba(125,133,144,0.22)"
MODEL_COLOURS = {
    "gev": BLUE, "gumbel": ORANGE, "gpd": VERMILION, "exponential": GREEN, "weibull": SKY,
    "normal": "#999933", "lognormal": PINK, "glo": "#44aa99", "gno": "#8877dd",
    "pearson3": "#aa7744", "log_pearson3": "#aa4499", "point_process": "#cc6677",
    "truncated_gpd": "#ee3377", "truncated_exponential": "#66a61e", "mixture": "#7f7fb5",
    "populations": "#117777", "average": "#b0702a",
}  # fmt: skip
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["lasso2d", "select2d", "autoScale2d", "toImage"],
}
# For figures whose top is taken by a second axis.
LEGEND_BELOW = {"orientation": "h", "x": 0, "yref": "container", "y": 0.005, "yanchor": "bottom"}
_PERIOD_TICKS = [m * 10**e for e in range(13) for m in (1, 2, 5)]


def text(words: object) -> str:
    """Users' text for a figure, which would otherwise take it as HTML or as a template."""
    return html.escape(str(words), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def columns(table: pd.DataFrame) -> Columns:
    """A table as arrays, which are many times quicker to pick rows from."""
    return {str(name): column.to_numpy() for name, column in table.items()}


def rows_of(table: Columns, rows: Any) -> Columns:
    return {name: column[rows] for name, column in table.items()}


def value_title(record: Record, name: str | None = None) -> str:
    unit = f" ({record.unit})" if record.unit else ""
    return text(sentence_case(name or record.quantity) + unit)


def time_title(index: pd.Index) -> str:
    return "" if isinstance(index, pd.DatetimeIndex) else sentence_case(str(index.name))


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[i : i + 2], 16) for i in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def line(
    x: Any,
    y: Any,
    name: str = "",
    colour: str = BLUE,
    dash: str = "solid",
    width: float = 2.2,
    **more: Any,
) -> Trace:
    style = {"color": colour, "dash": dash, "width": width}
    return _scatter(x, y, name, mode="lines", line=style) | more


def points(
    x: Any,
    y: Any,
    name: str = "",
    colour: str = GREY,
    symbol: str = "circle",
    size: float = 7,
    **more: Any,
) -> Trace:
    return (
        _scatter(
            x, y, name, mode="markers", marker={"color": colour, "symbol": symbol, "size": size}
        )
        | more
    )


def _scatter(x: Any, y: Any, name: str, **more: Any) -> Trace:
    return {
        "type": "scatter",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": text(name),
        "showlegend": bool(name),
        **more,
    }


def band(
    x: Any,
    lower: Any,
    upper: Any,
    colour: str = BLUE,
    name: str = "",
    reach: float = 0,
    **more: Any,
) -> Trace:
    """A shaded band, broken wherever a limit is missing.

    An infinite limit runs off the plot; `reach` is the size of the largest other thing in it.
    """
    x = np.asarray(x)
    lower = np.asarray(lower, float)
    upper = np.asarray(upper, float)
    known = np.flatnonzero(~np.isnan(lower) & ~np.isnan(upper))
    finite = np.concatenate([lower[np.isfinite(lower)], upper[np.isfinite(upper)], [0.0]])
    far = max(np.abs(finite).max(), reach) * 50
    xs, ys = [], []
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(known) else ():
        xs += [*x[run], *x[run][::-1], x[run[0]]]
        ys += [*np.clip(upper[run], -far, far), *np.clip(lower[run][::-1], -far, far), np.nan]
    fill = {"fill": "toself", "fillcolor": translucent(colour, 0.16), "hoverinfo": "skip"}
    return _scatter(xs, ys, name, mode="lines", line={"width": 0}, **fill) | more


def diagonal(*values: Any) -> Trace:
    pooled = np.concatenate([np.asarray(each, float) for each in values])
    ends = [pooled[np.isfinite(pooled)].min(), pooled[np.isfinite(pooled)].max()]
    return line(ends, ends, colour=GREY, width=1, hoverinfo="skip")


def rule(
    position: Any, axis: str = "x", label: str = "", colour: str = VERMILION, dash: str = "dash"
) -> dict[str, Any]:
    """A line across the whole plot, at that x or y."""
    other = "y" if axis == "x" else "x"
    where = {
        "textposition": "end",
        "textangle": 0,
        "xanchor": "left" if axis == "x" else "right",
        "yanchor": "top" if axis == "x" else "bottom",
    }
    return {
        "type": "line",
        f"{axis}0": position,
        f"{axis}1": position,
        f"{other}ref": "paper",
        f"{other}0": 0,
        f"{other}1": 1,
        "line": {"color": colour, "dash": dash, "width": 1.5},
        "label": {"text": text(label), "font": {"color": colour}, **where},
    }


def corner(words: str, across: str, up: str, size: int = 13) -> dict[str, Any]:
    """Words, already made safe, in a corner of the plot."""
    return {
        "text": words,
        "showarrow": False,
        "font": {"size": size},
        "align": across,
        "borderpad": 6,
        "xref": "paper",
        "yref": "paper",
        "x": int(across == "right"),
        "y": int(up == "top"),
        "xanchor": across,
        "yanchor": up,
    }


def on_top_axis() -> Trace:
    """Plotly draws no axis without a trace."""
    return points([None], [None], xaxis="x2")


def log_axis(span: list[float]) -> dict[str, Any]:
    """An axis between two powers of ten, with its numbers written out."""
    axis = {"type": "log", "range": span, "tickformat": ",~r"}
    decades = span[1] - span[0]
    if decades < 1:  # Plotly then spaces its own ticks evenly
        return axis
    powers = range(int(np.floor(span[0])), int(np.ceil(span[1])) + 1, 1 + int(decades // 9))
    steps = (1, 2, 5) if decades < 3.5 else (1,)
    return axis | {"tickvals": [step * 10.0**power for power in powers for step in steps]}


def period_axis(shortest: float, longest: float) -> dict[str, Any]:
    ticks = [t for t in _PERIOD_TICKS if t <= longest and (longest <= 2000 or str(t)[0] == "1")]
    return {
        "title": {"text": "Return period (years)"},
        "type": "log",
        "tickvals": ticks,
        "ticktext": [f"{tick:,}" for tick in ticks],
        "showgrid": True,
        "range": [np.log10(shortest), np.log10(longest) + 0.03],
    }


def padded_range(
    core: Iterable[Any], optional: Iterable[Any] = (), reach: float = 0.6
) -> list[float] | None:
    """An axis range that shows all of `core`, and `optional` values as far as they stay near."""
    needed, wanted = (
        np.concatenate([*map(np.ravel, part), np.empty(0)]).astype(float)
        for part in (core, optional)
    )
    needed, wanted = needed[np.isfinite(needed)], wanted[~np.isnan(wanted)]
    if not len(needed):
        return None
    span = np.ptp(needed) or abs(needed[0]) or 1
    shown = np.append(
        needed, np.clip(wanted, needed.min() - reach * span, needed.max() + reach * span)
    )
    return [shown.min() - 0.05 * span, shown.max() + 0.05 * span]


def _margin(traces: list[Trace], title: str, layout: dict[str, Any]) -> dict[str, int]:
    """Room for the usual labels. Plotly finds more if need be, but by drawing everything again."""
    legend_below = layout.get("legend", {}).get("yref") == "container"
    if "xaxis2" in layout:
        top = 76 if title else 46
    elif title and not legend_below and any(trace.get("showlegend") for trace in traces):
        top = 62
    else:
        top = 41
    return {"l": 82, "r": 14, "t": top, "b": 98 if legend_below else 66}


def figure(
    traces: list[Trace],
    x: str | dict[str, Any],
    y: str | dict[str, Any],
    height: int = 340,
    title: str = "",
    **layout: Any,
) -> go.Figure:
    """Axes are given as a title, already made safe, or as Plotly's own settings."""

    def axis(given: str | dict[str, Any]) -> dict[str, Any]:
        settings: dict[str, Any] = dict(given) if isinstance(given, dict) else {"title": given}
        if isinstance(settings.get("title"), str):
            settings["title"] = {"text": settings["title"]}
        common = {
            "automargin": True,
            "zeroline": False,
            "gridcolor": FAINT,
            "exponentformat": "none",
            "separatethousands": settings.get("type") != "log" and "tickformat" not in settings,
        }
        return common | settings

    settings = {
        "template": {"layout": {}},
        "xaxis": axis(x),
        "yaxis": axis(y),
        "height": height,
        "margin": _margin(traces, title, layout),
        "hovermode": "closest",
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
    }
    if title:
        settings["title"] = {
            "text": text(title),
            "font": {"size": 15},
            "x": 0.01,
            "y": 0.97,
            "yanchor": "top",
        }
    return LazyFigure({"data": traces, "layout": settings | layout})
