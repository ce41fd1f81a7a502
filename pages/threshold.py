"""Where does the tail begin, and which peaks are separate floods?"""

import streamlit as st

from evtcore import wording
from evtcore.diagnostics import summary
from evtcore.diagnostics.threshold_scan import threshold_scan
from evtcore.plots import record as record_plots
from evtcore.plots import threshold as plots
from evtcore.plots.style import value_title
from pages.ui import navigation, peak_controls, session, show

navigation.enter()
study = session.require("Threshold")
record, memo = study.series, study.memo
peak_controls.require_suitable(study)
top = st.container()
settings = peak_controls.settings(study)

with top, show.refusals():
    peaks = study.sample(study.recipe("peaks"))
    show.answer(
        f"{len(peaks.values):,} {wording.with_unit(peaks.label, record.unit)}, "
        f"{wording.number(peaks.per_year, 2)} a year.",
        " ".join(peaks.notes),
    )
    show.figure(
        record_plots.series(record, memo(summary.outline, record), peaks, 280), "The peaks kept"
    )

scan = memo(threshold_scan, record, None, settings["run"], study.tail)
st.caption(
    "Where the tail has begun, the mean excess runs straight, and the shape and the modified scale "
    "stay level within their 95% bands. **Click a point to set the threshold.**"
)
panels = {
    "mean_excess": ("Mean excess", value_title(record, "mean excess")),
    "shape": ("Shape", "Shape"),
    "modified_scale": ("Modified scale", value_title(record, "modified scale")),
}
for column, (name, (title, axis)) in zip(st.columns(3), panels.items(), strict=True):
    with column:
        figure = plots.against_threshold(record, scan, name, axis, title, settings["threshold"])
        peak_controls.clickable(study, figure, title)
with st.expander("The numbers"):
    show.table(scan, "Threshold scan")
navigation.link("fit", "Fit a model to these peaks")
