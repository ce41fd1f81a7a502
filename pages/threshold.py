"""Where does the tail begin, and which peaks are separate floods?"""

import streamlit as st

from evtcore import EvtError, Peaks, wording
from evtcore.diagnostics import summary
from evtcore.plots import record as plots
from pages.ui import navigation, session, show, steps
from pages.views.threshold import peak_controls, threshold_tabs

navigation.enter()
title = steps.title_row()
study = session.require("Threshold", title)
record = study.series
peak_controls.require_suitable(study)
top = st.container()
try:
    with st.spinner("Choosing a threshold…"):
        proposal = study.proposal()
except EvtError:
    peak_controls.reset_button(study)
    raise
peak_controls.settings(study)

peaks = None
with top, show.refusals():
    peaks = study.sample(study.recipe("peaks"))
    assert isinstance(peaks, Peaks)
    reason = (
        proposal.reason
        if peaks.threshold == proposal.threshold
        else "This threshold is your own choice."
    )
    show.answer(
        f"{len(peaks.values):,} {wording.with_unit(peaks.label, record.unit)}, "
        f"{wording.number(peaks.per_year, 2)} a year.",
        " ".join([reason, *peaks.notes]),
    )
    if proposal.advice:
        st.info(proposal.advice)
    show.figure(
        study.memo(plots.series, record, study.memo(summary.outline, record), peaks, 250),
        "The peaks kept",
    )
if isinstance(peaks, Peaks):
    steps.offer(title, "fit", "fit a model")
    threshold_tabs.render(study, peaks)
