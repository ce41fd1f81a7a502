"""The tables of perception thresholds and flow intervals, for any fit that takes bounds."""

import uuid
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from evtcore import EvtError
from evtcore.study import bounds
from evtcore.study.study import Study
from pages.ui import session, show


class Draft(NamedTuple):
    """Tables that were refused, held so that no typing is lost."""

    periods: pd.DataFrame
    intervals: pd.DataFrame
    error: EvtError


def _start_again(draft: Draft | None = None) -> None:
    st.session_state[session.key("bounds draft")] = draft
    st.session_state[session.key("bounds edition")] = uuid.uuid4().hex


def _to_proposal(study: Study) -> None:
    study.set_bounds({})
    _start_again()


def _set_regulated(study: Study, key: str) -> None:
    try:
        bounds.set_regulated(study, st.session_state[key])
    except EvtError as error:
        st.toast(show.text(error))


def regulated(study: Study) -> None:
    """Only for a record that has such peaks."""
    if any(len(study.record.flags.get(flag, ())) for flag in ("known_regulation", "urbanised")):
        key = session.key("regulated")
        st.session_state[key] = bounds.in_force(study).regulated
        st.checkbox(
            "Use regulated and urbanised peaks",
            key=key,
            on_change=_set_regulated,
            args=(study, key),
            help="USGS codes 6 and C. They count only in years that a period covers.",
        )


def _source(study: Study) -> None:
    assumed = bounds.in_force(study).assumed
    if bounds.is_edited(study):
        unused = " They replace the historical floods set on Explore."
        st.markdown("These tables are your own." + (unused if study.blocks.get("history") else ""))
    elif assumed:
        st.markdown(
            f"**Proposed from the record. Check what is assumed:**\n{show.bullets(assumed)}"
        )
    elif "bounds" in study.record.stated:
        st.markdown("These tables are as the file states them.")
    else:
        st.markdown("It is assumed that any flood in a gauged year would have been measured.")


def _columns(unit: str) -> tuple[dict[str, Any], dict[str, Any]]:
    config, unit = st.column_config, f" ({unit})" if unit else ""

    def year(label: str) -> Any:
        return config.NumberColumn(label, format="%d", step=1)

    def level(label: str) -> Any:
        return config.NumberColumn(label + unit, format="localized")

    limits = {"lower": level("Lower"), "upper": level("Upper")}
    periods = {
        "first": year("First year"),
        "last": year("Last year"),
        "unknown": config.CheckboxColumn("Not used", default=False, help="Leave these years out."),
        "comment": config.TextColumn("Comment", max_chars=200),
    }
    historic = config.CheckboxColumn("Historical", default=False)
    return periods | limits, {"year": year("Year"), "historic": historic} | limits


def render(study: Study) -> None:
    _source(study)
    draft: Draft | None = st.session_state.get(session.key("bounds draft"))
    now = bounds.in_force(study)
    tables = draft[:2] if draft else bounds.as_tables(now)
    edition = f"{st.session_state.get(session.key('bounds edition'))} {hash(now)}"
    words = {
        "Perception thresholds": "Floods from Lower to Upper would have been measured; so a year "
        "with none on record stayed under Lower. Gauged years have 0. A blank Upper is no limit. "
        "A later row overrides an earlier one, and years in no row are not used.",
        "Flow intervals": "For a flood known only between two figures, or missing from the file. "
        "It replaces that year's peak. Give the same figure twice for an exact one; a blank is no "
        "limit.",
    }
    with st.form(session.key("bounds"), border=False, enter_to_submit=False):
        edited = []
        for place, (title, hint), table, columns in zip(
            st.columns([3, 2]), words.items(), tables, _columns(study.record.unit), strict=True
        ):
            place.markdown(f"**{title}**")
            edited.append(
                place.data_editor(
                    table,
                    column_config=columns,
                    num_rows="dynamic",
                    hide_index=True,
                    placeholder="",
                    key=session.key(f"{title} {edition}"),
                    alt=title,
                )
            )
            place.caption(hint)
        if draft:
            show.refusal(EvtError(f"{draft.error} The fit still uses the tables as they were."))
        sent = st.form_submit_button("Apply the tables", type="primary")
    if sent:
        periods, intervals = (table.reset_index(drop=True) for table in edited)
        try:
            bounds.set_tables(study, periods, intervals)
        except EvtError as error:
            _start_again(Draft(periods, intervals, error))
        else:
            _start_again()
        st.rerun()
    with st.container(horizontal=True):
        undo: dict[str, Any] = {"type": "tertiary", "icon": ":material/undo:"}
        if draft:
            st.button("Drop the refused edit", on_click=_start_again, **undo)
        if study.bounds:
            origin = "file's tables" if "bounds" in study.record.stated else "proposal"
            st.button(f"Back to the {origin}", on_click=_to_proposal, args=(study,), **undo)
