"""How high, how rare, how sure?"""

import re

import streamlit as st

from evtcore import EvtError, return_levels, return_periods
from evtcore.analysis import answer
from evtcore.inference.bands import INTERVALS, interval_methods
from pages.ui import kept_fits, navigation, results, session, show

navigation.enter()
study = session.require("Return levels")
fits = kept_fits.working(study)
if not fits:
    first = study.fit(study.recipe())
    fits = {first.label: first}
top = st.container()

with st.container(horizontal=True, vertical_alignment="bottom"):
    name = st.selectbox(
        "Fit",
        list(fits),
        width=320,
        key=session.key(f"main fit {list(fits)}"),
        persist_state="session",
    )
    fit = fits[name]
    period = st.number_input(
        "Return period (years)", 1.01, 1e6, 100.0, 10.0, "%g", width=190, **session.kept("period")
    )
    with st.popover("Interval settings"):
        methods = [
            "auto",
            *(m for m in INTERVALS if all(m in interval_methods(f) for f in fits.values())),
        ]
        request = {
            "interval": st.selectbox(
                "Method",
                methods,
                format_func=lambda m: INTERVALS.get(m, "the best for each fit"),
                **session.kept("interval"),
            ),
            "confidence": st.number_input(
                "Confidence (%)", 50.0, 99.9, 95.0, 1.0, "%g", **session.kept("confidence")
            )
            / 100,
            "definition": st.radio(
                "A return period is",
                ["aep", "ari"],
                **session.kept("definition"),
                format_func={
                    "aep": "one over the yearly chance",
                    "ari": "the mean time between events",
                }.get,
            ),
        }

with top:
    results.headline(study, fit, period, **request)
show.figure(
    results.frequency_figure(study, fits, request, max(1000, period), mark=period),
    "Frequency curves",
)
for other, each in fits.items():
    show.cautions(each.cautions, other if len(fits) > 1 else "")

view = show.tabs(["Table of levels", "How rare is a level?"], session.key("levels view"))
if view == "Table of levels":
    typed = st.text_input(
        "Return periods (years)",
        "2, 5, 10, 20, 50, 100, 200, 500, 1000",
        width=420,
        **session.kept("periods"),
    )
    try:
        periods = sorted({float(word) for word in re.findall(r"[^\s,;]+", typed)})[:60]
    except ValueError:
        raise EvtError(
            "Give return periods as numbers with commas between, such as 10, 50, 100."
        ) from None
    table = study.memo(return_levels, fit, periods, **request)
    show.table(table, "Return levels", answer.levels_in_words(table, study.record.unit))
else:
    values = fit.sample.values
    level = st.number_input(
        "Level",
        value=float(values.max() if fit.sample.tail == "high" else values.min()),
        format="%g",
        width=220,
        **session.kept(f"level {fit.sample.tail}"),
    )
    row = study.memo(return_periods, fit, [level], **request).iloc[0]
    st.markdown(show.text(answer.period_sentence(fit, row, request["confidence"])))
