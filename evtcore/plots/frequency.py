"""The frequency curve: fits, their bands and the observations, on probability paper."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from evtcore import wording
from evtcore.arrays import Floats
from evtcore.diagnostics.fit_checks import COMMONEST_RATE
from evtcore.plots import style
from evtcore.plots.fits import thinned
from evtcore.plots.paper import Paper
from evtcore.plots.style import GREY, MODEL_COLOURS, VERMILION, Columns, Trace
from evtcore.records.record import Record

# By an observation's `kind`: its name in the legend, colour, symbol and size.
MARKS = {
    "historical": ("Historical floods", VERMILION, "square", 8),
    "above": ("Censored: truly higher", VERMILION, "triangle-up", 10),
    "below": ("Censored: truly lower", VERMILION, "triangle-down", 10),
    "censored": ("Censored in the file", VERMILION, "x", 9),
    "mild": ("Fitted only as mild", GREY, "circle-open", 6),
}
_SYMBOLS = ("circle", "diamond-open", "square-open", "cross", "x-open")
_HOVER = "%{text}<extra>%{fullData.name}</extra>"
_WIDE_RATIO = 30


class Curve(NamedTuple):
    name: str
    model: str
    table: pd.DataFrame  # level, lower and upper by period
    width: float = 2.2

    @property
    def rows(self) -> Floats:
        return np.column_stack([self.table[name] for name in ("level", "lower", "upper")])


class Design(NamedTuple):
    """The first curve's level at one period."""

    period: float
    level: float
    lower: float
    upper: float
    confidence: float


class Cutoff(NamedTuple):
    """A level under which a fit counts values only as under it, and what it calls them."""

    level: float
    name: str
    values: str

    @property
    def mark(self) -> tuple[str, str, str, int]:
        return self.values, *MARKS["mild"][1:]

    def line(self, x: Any, record: Record) -> Trace:
        name = f"{self.name}, {record.amount(self.level, 6)}"
        return style.line(x, [self.level] * 2, name, GREY, "dash", 1.2, hoverinfo="skip")


def frequency(
    record: Record,
    curves: Sequence[Curve],
    observed: Mapping[str, pd.DataFrame],
    paper: Paper,
    tail: str = "high",
    design: Design | None = None,
    height: int = 460,
    title: str = "",
    cutoff: Cutoff | None = None,
) -> go.Figure:
    """Each table of `observed` has value, period and when. Its `kind`, if any, picks a mark, and
    its `lower` and `upper`, if any, give a bar."""
    total = sum(map(len, observed.values()))
    seen = {
        name: style.rows_of(style.columns(table), paper.rate(table["period"]) <= COMMONEST_RATE)
        for name, table in observed.items()
    }
    values = np.concatenate([*(table["value"] for table in seen.values()), np.empty(0)])
    y, notes = _level_axis(record, paper.level_axis, tail, values, curves, design)
    if total > len(values):
        notes.append(f"Off to the left: {wording.count(total - len(values), 'commoner value')}")
    frame = np.array(y["range"] or [0, 1], float)
    bottom, top = 10**frame if y["type"] == "log" else frame
    # Limits beyond the frame, infinite ones too, must still be numbers that the axis can place.
    reach = top - bottom
    bounds = (bottom / 10, top * 10) if y["type"] == "log" else (bottom - reach, top + reach)

    traces = _curves(curves, paper, bounds)
    marks = MARKS | {"mild": cutoff.mark} if cutoff else MARKS
    for number, (name, table) in enumerate(seen.items()):
        symbol = _SYMBOLS[number % len(_SYMBOLS)]
        traces += _observations(name, table, symbol, marks, paper, record.unit)
    # The corners that a rising curve, or a falling one, leaves empty.
    upper, lower = ("left", "right") if tail == "high" else ("right", "left")
    labels = []
    if design is not None and np.isfinite(design.level):
        colour = MODEL_COLOURS[curves[0].model]
        words = _design_words(design, record.unit, curves[0].name if len(curves) > 1 else "")
        traces += _design_mark(design, words, colour, paper, bounds)
        labels.append(style.corner(words, upper, "top"))
    if notes:
        labels.append(style.corner("<br>".join(notes), lower, "bottom", 11))
    periods = np.concatenate(
        [
            *(curve.table.index for curve in curves),
            *(table["period"] for table in seen.values()),
            [2, 100, design.period if design else 100],
        ]
    )
    x, chances = paper.axes(periods.min(), periods.max())
    if cutoff:
        traces.append(cutoff.line(x["range"], record))
    return style.figure(
        [*traces, style.on_top_axis()],
        x,
        {"title": style.value_title(record)} | y,
        height,
        title,
        xaxis2=chances,
        annotations=labels,
        meta={"heading": style.text(record.name)},  # the title of a saved picture
        legend=style.LEGEND_BELOW,
    )


def growth(table: pd.DataFrame, model: str, paper: Paper) -> go.Figure:
    """A region's curve, in units of each site's mean."""
    curve = Curve("Growth curve, with 90% bounds", model, table)
    logarithmic = paper.level_axis == "log" and (table["lower"] > 0).all()
    x, chances = paper.axes(table.index.min(), table.index.max())
    return style.figure(
        [*_curves([curve], paper, (-np.inf, np.inf)), style.on_top_axis()],
        x,
        {"title": "Level over the site's mean", "type": "log" if logarithmic else "linear"},
        400,
        xaxis2=chances,
        legend=style.LEGEND_BELOW,
    )


def _rarities(periods: Any, paper: Paper) -> list[str]:
    return [
        f"{wording.number(period, 3)} years, {style.text(chance)} a year"
        for period, chance in zip(periods.tolist(), paper.chances(periods), strict=True)
    ]


def _curves(curves: Sequence[Curve], paper: Paper, bounds: tuple[float, float]) -> list[Trace]:
    traces, seen = [], Counter[str]()
    for curve in curves:
        (name, model, table, width), rows = curve, curve.rows
        colour = MODEL_COLOURS[model]
        dash = style.DASHES[seen[model] % len(style.DASHES)]
        seen[model] += 1
        x, rarities = paper.place(table.index), _rarities(table.index, paper)
        group: Trace = {"legendgroup": style.text(name)}
        lower, upper = rows[:, 1:].T.clip(*bounds)
        traces.append(style.band(x, lower, upper, colour, **group))
        hover = [
            f"{wording.with_interval(*row)}<br>{rarity}"
            for row, rarity in zip(rows.tolist(), rarities, strict=True)
        ]
        group |= {"hovertemplate": _HOVER}
        traces.append(style.line(x, rows[:, 0], name, colour, dash, width, text=hover, **group))
        if "predictive" in table:
            levels = table["predictive"]
            hover = [
                f"{wording.number(level, 3)}<br>{rarity}"
                for level, rarity in zip(levels, rarities, strict=True)
            ]
            traces.append(
                style.line(x, levels, "Predictive", colour, "dot", 1.5, text=hover, **group)
            )
    return traces


def _observations(
    name: str,
    table: Columns,
    symbol: str,
    marks: Mapping[str, tuple[str, str, str, int]],
    paper: Paper,
    unit: str,
) -> list[Trace]:
    kinds = table["kind"].astype(str) if "kind" in table else np.full(len(table["value"]), "")
    groups = [(~np.isin(kinds, list(MARKS)), (wording.sentence_case(name), GREY, symbol, 6))]
    groups += [(kinds == kind, mark) for kind, mark in marks.items()]
    traces = []
    for chosen, mark in groups:
        if len(picked := np.flatnonzero(chosen)):
            rows = style.rows_of(table, picked[thinned(len(picked))])
            amounts = [
                wording.with_unit(wording.number(v, 6), unit) for v in rows["value"].tolist()
            ]
            facts = zip(rows["when"], amounts, _rarities(rows["period"], paper), strict=True)
            hover = [f"{style.text(f'{when}: {size}')}<br>{rarity}" for when, size, rarity in facts]
            x = paper.place(rows["period"])
            traces.append(style.points(x, rows["value"], *mark, text=hover, hovertemplate=_HOVER))
            if "lower" in rows and not np.isnan(rows["lower"]).all():
                traces[-1]["error_y"] = {
                    "array": rows["upper"] - rows["value"],
                    "arrayminus": rows["value"] - rows["lower"],
                    "color": mark[1],
                    "thickness": 1,
                }
    return traces


def _design_words(design: Design, unit: str, fit_name: str) -> str:
    level, lower, upper = wording.with_limits(design.level, design.lower, design.upper)
    amount = style.text(wording.with_unit(level, unit))
    lines = [f"◆ <b>{wording.number(design.period, 7)}-year: {amount}</b>"]
    if not np.isnan([design.lower, design.upper]).any():
        lines.append(f"{100 * design.confidence:g}% interval: {lower} to {upper}")
    return "<br>".join([*lines, style.text(fit_name)] if fit_name else lines)


def _design_mark(
    design: Design, words: str, colour: str, paper: Paper, bounds: tuple[float, float]
) -> list[Trace]:
    at = float(paper.place(design.period))
    limits = np.clip([design.lower, design.upper], *bounds)
    caps = {"symbol": "line-ew", "size": 11, "line": {"color": colour, "width": 2}}
    hover: Trace = {"text": [words], "hovertemplate": "%{text}<extra></extra>"}
    return [
        style.line([at, at], limits, colour=colour, width=1.5, hoverinfo="skip")
        | {"mode": "lines+markers", "marker": caps},
        style.points([at], [design.level], "", colour, "diamond", 12, **hover),
    ]


def _level_axis(
    record: Record,
    choice: str,
    tail: str,
    values: Floats,
    curves: Sequence[Curve],
    design: Design | None,
) -> tuple[dict[str, Any], list[str]]:
    """The axis, and a note on whatever it cannot show."""
    # Heavy tails soar beyond the record, and may dive short of it; the axis follows only so far.
    until = max(110, 1.1 * design.period if design else 0)
    periods = np.concatenate([curve.table.index for curve in curves])
    rows = np.vstack([curve.rows for curve in curves])
    marked = np.array([design.level, design.lower, design.upper] if design else [])
    levels = np.append(rows[(periods >= 2) & (periods <= until), 0], marked[:1])
    levels = levels[np.isfinite(levels)]
    needed = np.append(values, levels)
    wanted = rows[periods >= 2].ravel()
    logarithmic = choice == "log" or (choice == "auto" and _spans_decades(values, levels, tail))
    notes = []
    if logarithmic and (needed > 0).any():
        if lost := int((values <= 0).sum()):
            notes.append(f"Off the log scale: {wording.count(lost, 'value')} of zero or less")
        if (levels <= 0).any():
            notes.append("Off the log scale: fitted levels of zero or less")
        needed, marked, wanted = (np.log10(each[each > 0]) for each in (needed, marked, wanted))
        span = _span(needed, marked, wanted, reach=0.5)
        assert span is not None
        return style.log_axis(span), notes
    if logarithmic:
        notes.append("No log scale: nothing is above zero")
    span = _span(needed, marked, wanted, reach=0.8)
    if span and record.never_negative and needed.min() >= 0:
        span[0] = max(span[0], -0.02 * span[1])
    return {"type": "linear", "range": span}, notes


def _span(needed: Floats, marked: Floats, wanted: Floats, reach: float) -> list[float] | None:
    """The design level's limits get more room than the rest of the bands."""
    spans = [
        style.padded_range([needed], [wanted], reach),
        style.padded_range([needed], [marked[np.isfinite(marked)]], 2 * reach),
    ]
    ends = [end for span in spans for end in span or ()]
    return [min(ends), max(ends)] if ends else None


def _spans_decades(values: Floats, levels: Floats, tail: str) -> bool:
    """A few dry years do not deny floods a log scale; but to a drought, zeros are the point."""
    positive = values[values > 0]
    dry_allowed = len(values) / 4 if tail == "high" else 0
    if not len(positive) or values.min() < 0 or (levels <= 0).any():
        return False
    if len(values) - len(positive) > dry_allowed:
        return False
    top = np.append(positive, levels).max()
    return bool(top > _WIDE_RATIO * np.quantile(positive, 0.05) or top > 5 * positive.max())
