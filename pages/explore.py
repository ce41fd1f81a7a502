"""What is this record like, which years count, and is it stable in time?"""

import streamlit as st

from evtcore import Blocks, block_extremes, wording
from evtcore.diagnostics import summary
from evtcore.plots import record as plots
from pages.ui import controls, navigation, session, show, steps
from pages.views.explore import block_controls, block_tabs, two_seasons

navigation.enter()
title = steps.title_row()
study = session.require("Explore", title)
memo = study.memo
top = st.container()

with st.container(horizontal=True, vertical_alignment="bottom"):
    controls.tail(study)
    usual = st.container(horizontal=True, vertical_alignment="bottom", width="content")
    years = st.container(horizontal=True, vertical_alignment="bottom")
    if study.record.kind in ("series", "peaks"):
        block_controls.block_settings(study, usual, st.popover("More"))
with usual:
    block_controls.duration(study)
record = study.series
blocks = None
with show.refusals():
    chosen = ("include", "exclude", "history")
    settings = {k: v for k, v in study.recipe("blocks").settings.items() if k not in chosen}
    with years:
        block_controls.chosen_blocks(study, memo(block_extremes, record, **settings))
    blocks = study.sample(study.recipe("blocks"))

with top:
    if isinstance(blocks, Blocks):
        left_out = (
            f"; {wording.count(len(blocks.left_out), blocks.block)} left out"
            if len(blocks.left_out)
            else ""
        )
        label = blocks.label if len(blocks.values) > 1 else blocks.label.replace("ima", "imum")
        show.answer(f"{len(blocks.values):,} {label}{left_out}.", " ".join(blocks.notes))
    show.figure(
        study.memo(plots.series, record, memo(summary.outline, record), blocks),
        "The record and its extremes",
    )
if not isinstance(blocks, Blocks):
    if study.blocks.get("history"):
        st.button("Stop using historical floods", on_click=study.set_history, args=(None,))
    st.stop()

steps.offer(title, "fit", "fit a model")
two_seasons.suggest(study, study.exact_blocks())
block_tabs.render(study, blocks)
