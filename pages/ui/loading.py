"""Taking a record in: a file, pasted cells or an example, and the questions that it raises."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from evtcore import block_extremes
from evtcore.analysis.fitting import require_enough
from evtcore.errors import AmbiguousError, EvtError
from evtcore.records.dates import ORDER_NAMES
from evtcore.records.document import open_document
from evtcore.records.options import Options
from evtcore.records.reader import build_record, choose_series
from evtcore.study.examples import EXAMPLES, example_file
from evtcore.study.study import Study
from pages.ui import session, show

_CHOICE_NAMES = ORDER_NAMES | {".": "point: 1.5", ",": "comma: 1,5"}


@dataclass(frozen=True)
class Attempt:
    """A file on its way in. The study changes only once it has been read."""

    data: bytes
    file_name: str
    options: dict[str, Any] = field(default_factory=dict)
    title: str = ""
    problem: EvtError | None = None


def try_reading(attempt: Attempt) -> None:
    try:
        options = Options(**attempt.options)
        document = open_document(attempt.data, attempt.file_name, options)
        record = build_record(document, choose_series(document, options.column), options)
        if session.current() and record.kind in ("annual", "undated"):
            # A record that no setting could make fit must not replace one that does.
            require_enough(block_extremes(record))
    except EvtError as error:
        st.session_state["attempt"] = replace(attempt, problem=error)
        return
    st.session_state["attempt"] = None
    session.start(Study(replace(record, name=attempt.title or record.name)))


def _take_file(key: str) -> None:
    if file := st.session_state[key]:
        try_reading(Attempt(file.getvalue(), file.name))


def _take_pasted() -> None:
    try_reading(Attempt(st.session_state["pasted"].encode(), "Pasted cells"))


def _take_example(title: str) -> None:
    try_reading(Attempt(*example_file(title), title=title.rsplit(",", 1)[0]))


def sources() -> None:
    upload, others = st.columns([3, 2], vertical_alignment="center")
    key = session.key("file")
    upload.file_uploader(
        "Gauge record", key=key, on_change=_take_file, args=(key,), label_visibility="collapsed"
    )
    with others, st.container(horizontal=True):
        with st.popover("Paste cells", key=session.key("paste")), st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet", key="pasted", height=180, width=420)
            st.form_submit_button("Read the cells", on_click=_take_pasted, type="primary")
        if title := st.menu_button("Open an example", list(EXAMPLES)):
            _take_example(title)
            st.rerun()
    if attempt := st.session_state.get("attempt"):
        _problem(attempt)


def _problem(attempt: Attempt) -> None:
    problem, name = attempt.problem, show.text(attempt.file_name)
    if not isinstance(problem, AmbiguousError):
        kept = " The record below is unchanged." if session.current() else ""
        st.error(f"{name} was not loaded. {show.text(problem)}{kept}", icon=":material/block:")
        return
    with st.form(f"question {problem.option}"):
        st.markdown(f"**One question about {name}.** {show.text(problem.question)}")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            choice: str | int | None
            if problem.option == "year":
                choice = st.number_input(
                    "Year", 1, 9999, int((*problem.choices, "2000")[0]), width=200
                )
            else:
                choice = st.selectbox(
                    "Your answer",
                    problem.choices,
                    format_func=lambda c: _CHOICE_NAMES.get(c, c),
                    width=460,
                )
            if st.form_submit_button("Read it so", type="primary"):
                try_reading(replace(attempt, options=attempt.options | {problem.option: choice}))
                st.rerun()


def undo() -> None:
    previous = st.session_state.get("previous_study")
    if previous is not None and previous.recipes:
        label = f"Go back to {show.text(previous.record.name)} and its fits"
        st.button(
            label, on_click=session.start, args=(previous,), type="tertiary", icon=":material/undo:"
        )
