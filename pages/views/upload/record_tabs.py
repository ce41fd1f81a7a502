"""The views of what was read, on the Upload page."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from evtcore import EvtError, suspect_values, wording
from evtcore.diagnostics import summary
from evtcore.plots import record as plots
from evtcore.records import timeline
from evtcore.records.edits import parse_time
from evtcore.study.conversion import file_unit
from evtcore.study.origin import RAW_LINES, Account, account
from evtcore.study.study import Study
from pages.ui import session, show
from pages.views.upload import loading, reading_options, units


def overview(study: Study) -> None:
    record = study.record
    with st.container(horizontal=True, gap="medium"):
        for label, fact in study.memo(summary.overview, record).items():
            st.metric(label, show.text(fact), width="content")
    show.figure(
        study.memo(plots.series, record, study.memo(summary.outline, record), None, 260),
        "The record",
    )
    st.markdown(show.bullets(record.notes))
    if record.conflicts is not None:
        st.markdown("**Conflicting duplicates**")
        show.table(record.conflicts, "Conflicting duplicates")
    _suspects(study)


def _suspects(study: Study) -> None:
    suspects = study.memo(suspect_values, study.record)
    if len(suspects):
        st.markdown(
            "**Worth a look.** These are still in the record; *Correct* can change or exclude them."
        )
        show.table(suspects, "Suspect values")


def _roles(found: Account) -> None:
    counts = " · ".join(f"{role}: {count:,}" for role, count in found.counts.items())
    st.caption(f"Lines of the file. {wording.sentence_case(counts)}")
    digits, letters = len(str(found.lines.index[-1])), found.lines["role"].str.len().max()
    listed = "\n".join(
        f"{line:>{digits}} {role:<{letters}} │ {text}"
        for line, role, text in found.lines.itertuples()
    )
    st.code(listed, None, height=350)
    for role in dict.fromkeys(found.columns.values()):
        names = [name for name, own in found.columns.items() if own == role]
        st.caption(show.text(f"{wording.sentence_case(role)}: {wording.listing(names, 12)}"))


def raw(study: Study) -> None:
    assert study.origin is not None
    lines, parsed = st.columns([3, 2])
    with lines:
        try:
            _roles(study.memo(account, study.origin))
        except EvtError:  # a study's file, which an earlier release read and this one would not
            st.code("\n".join(study.origin.raw_lines), None, line_numbers=True, height=350)
    with parsed:
        st.caption("The start of the series, in time order")
        table = study.memo(summary.flagged_values, study.record)
        show.table(table, "The record", table.head(RAW_LINES))


def _change(study: Study, **changes: Any) -> None:
    study.apply_edits(study.edits | changes)
    session.reset_controls(keep="record view")
    st.rerun()


def correct(study: Study) -> None:
    _suspects(study)
    one, two = st.columns(2, gap="medium")
    with one:
        _correct_value(study)
    with two:
        _describe(study)


def _correct_value(study: Study) -> None:
    record, corrections = study.record, study.edits.get("corrections", {})
    suspects = study.memo(suspect_values, record)
    likely = [
        pd.Series(suspects["value"].to_numpy(), suspects["time"]),
        record.values.nlargest(20),
        record.values.nsmallest(10),
    ]
    values = {timeline.label(time): value for part in likely for time, value in part.items()}
    with st.form(session.key("correct")), show.refusals():
        time = st.selectbox(
            "Value to change",
            list(values),
            accept_new_options=True,
            format_func=lambda t: f"{t}: {wording.number(values[t], 8)}" if t in values else t,
            help="The suspect and the most extreme values are listed. Type any other date.",
        )
        value = st.number_input("Right value", value=None, format="%g")
        with st.container(horizontal=True):
            correcting = st.form_submit_button("Correct it")
            excluding = st.form_submit_button("Exclude it")
        if correcting and value is None:
            raise EvtError("Enter the right value first.")
        if correcting or excluding:
            label = timeline.label(parse_time(record, time))
            _change(study, corrections=corrections | {label: value if correcting else None})
    for label, new in corrections.items():
        what = "excluded" if new is None else f"set to {wording.number(new, 8)}"
        if st.button(show.text(f"Undo: {label} {what}"), type="tertiary", icon=":material/undo:"):
            _change(
                study, corrections={time: v for time, v in corrections.items() if time != label}
            )


def _describe(study: Study) -> None:
    record, edits = study.record, study.edits
    first, last = (timeline.label(time).split()[0] for time in study.original.span)
    with st.form(session.key("describe")), show.refusals():
        changes = {"name": st.text_input("Station", record.name, 120).strip() or None}
        left, right = st.columns(2)
        changes["variable"] = left.text_input("Variable", record.variable, 60).strip() or None
        changes["unit"] = right.text_input(
            "Unit of the file" if units.is_converted(study) else "Unit",
            file_unit(study),
            20,
            help="A label: no value is converted. *Units* converts them.",
            disabled=units.is_converted(study),
        ).strip()
        changes["start"] = (
            left.text_input("Use from", edits.get("start") or "", placeholder=first).strip() or None
        )
        changes["end"] = (
            right.text_input("Use up to", edits.get("end") or "", placeholder=last).strip() or None
        )
        if st.form_submit_button("Apply"):
            _change(study, **changes)


def read_differently(study: Study) -> None:
    assert study.origin is not None
    options = reading_options.form(study.origin, session.key("reread"))
    if options is not None:
        loading.try_reading(replace(study.origin, options=options))
        st.rerun()


def render(study: Study) -> None:
    views = {
        "Overview": overview,
        "Raw lines": raw,
        "Correct": correct,
        "Units": units.render,
        "Read differently": read_differently,
    }
    if study.origin is None:
        views = {name: views[name] for name in ("Overview", "Correct", "Units")}
    views[show.tabs(list(views), session.key("record view"))](study)
