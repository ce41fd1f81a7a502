"""How high, how rare, how sure, and what is the risk over a structure's life?"""

import streamlit as st

from evtcore.inference import conditions
from evtcore.inference.bands import INTERVALS, interval_methods
from pages.ui import kept_fits, level_views, navigation, results, session, show

navigation.enter()
study = session.require("Return levels")
fits = kept_fits.working(study)
if any(fit.sample.tail != study.tail for fit in fits.values()):
    other = "floods" if study.tail == "low" else "droughts"
    st.caption(
        f"Kept fits of {other} are hidden. Switch to {other} on the Upload or Explore page "
        "to see them."
    )
    fits = {name: fit for name, fit in fits.items() if fit.sample.tail == study.tail}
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
    period = study.period = st.number_input(
        "Return period (years)",
        1.01,
        1e6,
        float(study.period),
        10.0,
        "%g",
        width=190,
        key=session.key("period"),
    )
    if design := fit.estimator.design:
        point = level_views.point(design)
        fit = fits[name] = study.memo(conditions.at, fit, point)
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
                **session.kept(f"interval {methods}"),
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
    results.headline(study, fit, **request)
show.figure(
    results.frequency_figure(study, fits, request, max(1000, period), mark=period),
    "Frequency curves",
)
for other, each in fits.items():
    show.cautions(each.cautions, other if len(fits) > 1 else "")

level_views.render(study, fit, request)
