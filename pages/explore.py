"""What is this record like, which years count, and is it stable in time?"""

import pandas as pd
import streamlit as st

from evtcore import Blocks, block_extremes, wording
from evtcore.diagnostics import summary
from evtcore.plots import record as plots
from evtcore.plots.style import value_title
from pages.ui import controls, navigation, session, show

navigation.enter()
study = session.require("Explore")
record, memo = study.record, study.memo
top = st.container()

with st.container(border=True):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.tail(study)
        if record.kind in ("series", "peaks"):
            controls.block_settings(study)
    blocks = None
    with show.refusals():
        settings = dict(study.recipe("blocks").settings)
        settings.update(include=(), exclude=())
        controls.chosen_blocks(study, memo(block_extremes, record, **settings))
        blocks = study.sample(study.recipe("blocks"))

with top:
    if isinstance(blocks, Blocks):
        left_out = (
            f"; {wording.count(len(blocks.left_out), blocks.block)} left out"
            if len(blocks.left_out)
            else ""
        )
        show.answer(f"{len(blocks.values):,} {blocks.label}{left_out}.", " ".join(blocks.notes))
    show.figure(
        plots.series(record, memo(summary.outline, record), blocks), "The record and its extremes"
    )
if not isinstance(blocks, Blocks):
    st.stop()

views = ["Summary", "Blocks", *(["Seasons"] if record.kind == "series" else [])]
view = show.tabs(views, session.key("explore view"))
if view == "Summary":
    groups = {wording.sentence_case(blocks.label): blocks.values}
    if record.kind not in ("annual", "undated"):
        groups["All values"] = record.values
    pictures, numbers = st.columns([3, 2], gap="medium")
    with pictures:
        for name, values in groups.items():
            bars, curve = (
                summary.histogram(values.to_numpy()),
                summary.smooth_density(values.to_numpy()),
            )
            show.figure(
                plots.distribution(bars, curve, value_title(record), name), f"Histogram: {name}"
            )
    with numbers:
        statistics = pd.DataFrame(
            {name: memo(summary.describe, values) for name, values in groups.items()}
        )
        show.table(statistics.rename_axis("statistic"), "Summary statistics")
elif view == "Blocks":
    if len(blocks.left_out):
        st.markdown("**Left out**")
        show.table(blocks.left_out.drop(columns="kept"), "Blocks left out")
    st.markdown("**Kept**")
    show.table(blocks.table[blocks.table["kept"]].drop(columns=["kept", "reason"]), "Blocks kept")
else:
    boxes = memo(summary.monthly_boxes, record, blocks.year_start or 1)
    show.figure(plots.monthly(record, boxes), "Values by month")
    with st.expander("The numbers"):
        show.table(boxes, "Values by month")
navigation.link("fit", "Fit a model")
