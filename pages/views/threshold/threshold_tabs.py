"""The views of the Threshold page."""

import pandas as pd
import streamlit as st

from evtcore import (
    Peaks,
    tail_tests,
    wording,
)
from evtcore.diagnostics import clustering
from evtcore.inference.intervals.base import Request
from evtcore.inference.intervals.threshold import ThresholdBootstrap
from evtcore.plots import checks
from evtcore.plots import threshold as plots
from evtcore.plots.style import value_title
from evtcore.samples.clusters import is_sequence
from evtcore.study import thresholds
from evtcore.study.study import Study
from pages.ui import results, session, show
from pages.views.threshold import capped, mixtures, peak_controls


def stability(study: Study, peaks: Peaks) -> None:
    record = peaks.record
    proposed = study.proposal().threshold
    st.caption(
        "Where the tail has begun, the level and the shape hold steady within their 95% bands, "
        "and the mean excess runs straight. **Click a point to set the threshold.**"
    )
    with st.spinner("Fitting at every threshold…"):
        scan = thresholds.scan(study)
    marks = {"proposed": proposed} | (
        {} if peaks.threshold == proposed else {"chosen": peaks.threshold}
    )
    axes = {
        "level": value_title(record, f"{study.period:g}-year level"),
        "shape": "Shape",
        "mean_excess": value_title(record, "mean excess"),
        "modified_scale": value_title(record, "modified scale"),
        "p": "Anderson–Darling p-value",
        "index": "Extremal index",
    }

    def draw(scan: pd.DataFrame, *names: str) -> None:
        with show.grid(3):
            for name in (name for name in names if name in scan):
                drawn = study.memo(plots.against_threshold, record, scan, name, axes[name], marks)
                peak_controls.clickable(study, drawn, axes[name])

    draw(scan, "level", "shape", "mean_excess")
    folder = st.expander("More plots", key="more threshold plots", on_change="rerun")
    if folder.open:
        with folder:
            st.caption(
                "The modified scale should hold steady too, and the p-value stay above 5%. "
                "Where the shape is under −0.5, standard errors do not hold, so there is no band."
            )
            draw(thresholds.whole_scan(study), "modified_scale", "p", "index")
    show.numbers(lambda: thresholds.whole_scan(study), "Threshold scan")


def choice(study: Study, peaks: Peaks) -> None:
    proposal = study.proposal()
    picture, words = st.columns(2, gap="medium")
    with picture:
        axis = value_title(peaks.record, "discrepancy")
        show.figure(
            plots.threshold_profile(
                peaks.record,
                proposal.table["discrepancy"],
                proposal.threshold,
                axis,
                "The proposal is the lowest point",
            ),
            "Expected quantile discrepancy",
        )
    with words:
        fit = study.fit(study.recipe("peaks", model="gpd"))
        results.headline(study, fit)
        if st.toggle(
            "Include the choice of threshold (takes a few seconds)",
            help="The usual interval takes the threshold as known. This one also lets it vary, by "
            "choosing it afresh in each of 200 resamples.",
            **session.kept("rechoose"),
        ):
            with st.spinner("Choosing afresh…"):
                results.headline(study, fit, Request(ThresholdBootstrap.name))
        show.cautions(fit.cautions)
    show.tests(study.memo(tail_tests, peaks), "Tests of the tail")


def events(study: Study, peaks: Peaks) -> None:
    if is_sequence(peaks.record):
        numbers, picture = st.columns(2, gap="medium")
        indices = study.memo(
            clustering.extremal_indices, peaks.record, peaks.threshold, peaks.run, peaks.sign
        )
        with numbers:
            index = indices["estimate"].iloc[0]
            st.markdown(
                f"**The extremal index is {index:.2g}:** an event holds about "
                f"{wording.number(1 / index, 2)} values beyond the threshold. 1 would mean "
                "no clustering."
            )
            show.table(
                indices,
                "Extremal index",
                indices.map(wording.number, digits=2)
                .rename(columns=str.title)
                .rename_axis("Estimator"),
            )
        with picture:
            waits = clustering.wait_quantiles(peaks.record, peaks.threshold, peaks.sign)
            show.figure(
                checks.straight_line(
                    waits,
                    "Exponential quantile",
                    "Scaled wait",
                    "Waits between exceedances should follow the line",
                ),
                "Waits between exceedances",
            )
    show.table(peaks.clusters.rename(columns={"steps": "duration_in_steps"}), "Events")


def render(study: Study, peaks: Peaks) -> None:
    views = {
        "Against the threshold": stability,
        "The automatic choice": choice,
        "Events": events,
        "Mixtures": mixtures.render,
        "Is it capped?": capped.render,
    }
    if not study.suits_mixtures:
        del views["Mixtures"]
    with show.refusals():
        views[show.tabs(list(views), session.key("threshold view"))](study, peaks)
