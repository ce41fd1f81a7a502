"""The questions that the Return levels page answers about one fit."""

import re
from typing import Any

import streamlit as st

from evtcore import EvtError, Fit, design_level, endpoint, return_levels, return_periods, risk
from evtcore.analysis import answer
from evtcore.estimation.design import Design, covariate_names
from evtcore.inference.bands import INTERVALS
from evtcore.inference.comparison import compare_intervals
from evtcore.plots import checks
from evtcore.plots.style import MODEL_COLOURS, value_title
from evtcore.samples.sample import Sample
from evtcore.study.study import Study
from pages.ui import session, show

Request = dict[str, Any]


def _say(sentence: str) -> None:
    st.markdown(f"**{show.text(sentence)}**")


def table(study: Study, fit: Fit, request: Request) -> None:
    shown = ", ".join(f"{period:g}" for period in study.periods)
    typed = st.text_input("Return periods (years)", shown, width=420, key=session.key("periods"))
    try:
        periods = sorted({float(word) for word in re.findall(r"[^\s,;]+", typed)})[:60]
    except ValueError:
        raise EvtError(
            "Give return periods as numbers with commas between, such as 10, 50, 100."
        ) from None
    levels = study.memo(return_levels, fit, periods, **request)
    study.periods = periods
    show.table(levels, "Return levels", answer.levels_in_words(levels, study.record.unit))


def critical_level(sample: Sample) -> float:
    values, unit = sample.primary, sample.record.unit
    return st.number_input(
        show.text(f"Critical level ({unit})" if unit else "Critical level"),
        value=float(f"{values.max() if sample.tail == 'high' else values.min():.6g}"),
        format="%g",
        width=220,
        help="Such as a dam's crest or an intake's sill. It starts at the record's own extreme.",
        **session.kept(f"level {sample.tail}"),
    )


def point(design: Design) -> dict[str, float]:
    """The year and the covariate values that levels should belong to."""
    names = ["year"] * design.in_time + covariate_names(design.terms)
    return {
        name: st.number_input(
            "In the year" if name == "year" else show.text(name),
            value=float(f"{design.point[name]:.{4 if name == 'year' else 2}g}"),
            step=1.0 if name == "year" else 0.5,
            format="%g",
            width=170,
            **session.kept(f"at {name}"),
        )
        for name in names
    }


def rarity(study: Study, fit: Fit, request: Request) -> None:
    row = study.memo(return_periods, fit, [critical_level(fit.sample)], **request).iloc[0]
    _say(answer.period_sentence(fit, row, request["confidence"]))


def design_life(study: Study, fit: Fit, request: Request) -> None:
    with st.container(horizontal=True):
        years = st.number_input(
            "Design life (years)", 1, 10_000, 50, width=220, **session.kept("life")
        )
        accepted = (
            st.number_input(
                "Accepted risk (%)",
                0.01,
                99.0,
                10.0,
                1.0,
                "%g",
                width=220,
                help="The chance of at least one such event during the design life.",
                **session.kept("risk"),
            )
            / 100
        )
        level = critical_level(fit.sample)
    life, design = f"{years} years", fit.estimator.design
    if design and design.in_time:
        life = f"the years {design.point['year']:g} to {design.point['year'] + years - 1:g}"
    row = study.memo(design_level, fit, accepted, years, **request)
    _say(answer.design_sentence(fit, row, accepted, life, request["confidence"]))
    st.caption(show.text(row["caution"]))
    chance = study.memo(risk, fit, level, years, **request)
    _say(answer.risk_sentence(fit, chance, level, life, request["confidence"]))


def limit(study: Study, fit: Fit, request: Request) -> None:
    found = study.memo(endpoint, fit, confidence=request["confidence"])
    _say(answer.endpoint_sentence(fit, found, request["confidence"]))
    st.caption(
        "A fitted limit is a statistical estimate, not a physical one: never design to it alone."
    )


def methods(study: Study, fit: Fit, request: Request) -> None:
    options = {name: value for name, value in request.items() if name != "interval"}
    with st.spinner("Bootstrapping…"):
        levels = study.memo(compare_intervals, fit, study.period, **options).rename(index=INTERVALS)
    st.caption(
        "The first is the default. In simulations the delta method and plain bootstraps stop "
        "too short on the dangerous side, up to ten times as often as they claim."
    )
    axis = value_title(fit.sample.record, f"{study.period:g}-year level")
    show.figure(
        checks.intervals(levels, axis, [MODEL_COLOURS[fit.model]] * len(levels)),
        "Intervals by each method",
    )
    words = answer.levels_in_words(levels.set_axis([study.period] * len(levels)), study.record.unit)
    show.table(levels, "Interval methods", words)


def render(study: Study, fit: Fit, request: Request) -> None:
    bound = "Upper limit" if fit.sample.tail == "high" else "Lower limit"
    views = {
        "Table of levels": table,
        "How rare is a level?": rarity,
        "Design life": design_life,
        bound: limit,
        "Interval methods": methods,
    }
    with show.refusals():
        views[show.tabs(list(views), session.key("levels view"))](study, fit, request)
