"""Putting text, tables and figures on a page, with users' text kept as text."""

import re
import string
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from evtcore import wording
from evtcore.analysis.readable import tests_in_words
from evtcore.cautions import GRAVE, MINOR, Caution
from evtcore.errors import EvtError
from evtcore.plots.style import CONFIG
from evtcore.study.exports import to_csv

LONGEST_STATIC_TABLE = 24
_MARKUP = re.compile(r":(?=\S)|@|www(?=\.)|[-<>~](?=[->=])")
_ESCAPES = {ord(mark): f"\\{mark}" for mark in string.punctuation}
_PICTURE_SCRIPT = Path(__file__).with_name("pictures.js").read_text(encoding="utf-8")
_PICTURE_BUTTON = (
    '<button type="button" data-picture="{0}" data-name="{1}" aria-label="Save as {2}" '
    'style="all: unset; outline: revert; cursor: pointer; font-size: 0.8rem; opacity: 0.75; '
    'padding: 0.25rem 0.5rem">↓ {2}</button>'
)


def text(words: object) -> str:
    """Words that Markdown will show as they are."""
    # Links, emoji and arrows are found after escapes are undone, so a word joiner parts them.
    joined = _MARKUP.sub(lambda found: f"{found[0]}\u2060", " ".join(str(words).split()))
    return joined.translate(_ESCAPES)


def refusal(error: EvtError) -> None:
    st.error(text(error), icon=":material/block:")


@contextmanager
def refusals() -> Iterator[None]:
    """Shows why something could not be done, and lets the rest of the page go on."""
    try:
        yield
    except EvtError as error:
        refusal(error)


def answer(sentence: str, detail: str = "") -> None:
    st.subheader(text(sentence), anchor=False)
    if detail:
        st.caption(text(detail))


def finding(sentence: str) -> None:
    st.markdown(f"**{text(sentence)}**")


def bullets(lines: Iterable[object]) -> str:
    return "\n".join(f"- {text(line)}" for line in lines)


def cautions(found: Sequence[Caution], about: str = "") -> None:
    prefix = f"**{text(about)}**\n\n" if about else ""
    grave = [caution for caution in found if caution.severity == GRAVE]
    notable = [caution for caution in found if MINOR < caution.severity < GRAVE]
    for group, box, icon in ((grave, st.error, "report"), (notable, st.warning, "warning")):
        if group:
            box(prefix + "\n\n".join(map(text, group)), icon=f":material/{icon}:")
    if minor := [caution for caution in found if caution.severity == MINOR]:
        st.caption(text((f"{about}: " if about else "") + " ".join(map(str, minor))))


def _file_name(name: str) -> str:
    return re.sub(r"[^a-z0-9]+", "_", name.lower())


def picture_script() -> None:
    """Once a page: what makes each figure's PNG and SVG buttons work."""
    st.html(f"<script>{_PICTURE_SCRIPT}</script>", unsafe_allow_javascript=True)


def figure(drawn: go.Figure, name: str, **options: Any) -> DeltaGenerator:
    """`name` describes the figure to a screen reader, and must be unique on the page.

    Returns the row of buttons under the figure, which has room for more.
    """
    options.setdefault("key", f"figure {name}")
    with st.container(key=f"picture-{name}", gap=None):
        st.plotly_chart(drawn, config=CONFIG, alt=name, **options)
        row = st.container(
            horizontal=True, horizontal_alignment="right", vertical_alignment="center"
        )
    buttons = (_PICTURE_BUTTON.format(f, _file_name(name), f.upper()) for f in ("png", "svg"))
    row.html("".join(buttons), width="content")
    return row


def grid(across: int) -> DeltaGenerator:
    """Room for figures, fewer across on a narrow screen."""
    return st.grid(across, min_column_width=330)


def figures(drawn: dict[str, go.Figure], across: int = 2) -> None:
    with grid(across):
        for name, each in drawn.items():
            figure(each, name)


def _heading(name: str) -> str:
    words = re.sub(r"\b(aic|bic|nll|crps|rmse)\b", lambda m: m[0].upper(), name.replace("_", " "))
    return wording.sentence_case(words)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return wording.number(value, 5)
    missing = value is pd.NaT or value is pd.NA or value is None
    return "–" if missing else str(value).removesuffix(" 00:00:00")


def table(
    data: pd.DataFrame, name: str, words: pd.DataFrame | None = None, footnote: str = ""
) -> None:
    """A table and its download. `words` is how it should read; the file has every digit."""
    shown = data if words is None else words
    levels = [] if shown.index.names == [None] else range(shown.index.nlevels)
    named = [
        (shown.index.names[at] or f"level_{at}", shown.index.get_level_values(at)) for at in levels
    ]
    named += shown.items()
    headings = [_heading(str(name)) if words is None else name for name, _ in named]
    if len(shown) <= LONGEST_STATIC_TABLE:
        cells = np.array([[text(_cell(each)) for each in column] for _, column in named], object)
        static = pd.DataFrame(cells.T, columns=list(map(text, headings)), dtype=object)
        st.table(static, hide_index=True, border="horizontal")
    else:
        shown = pd.DataFrame(dict(enumerate(column.array for _, column in named)))
        shown = shown.set_axis(headings, axis=1)
        st.dataframe(
            shown.map(_cell) if len(shown) <= 3000 else shown, hide_index=True, height=350, alt=name
        )
    if footnote:
        st.caption(text(footnote))
    download(data, name)


def numbers(data: pd.DataFrame | Callable[[], pd.DataFrame], name: str) -> None:
    """The table behind a figure, folded away and not drawn until it is opened."""
    folder = st.expander("The numbers", key=f"numbers {name}", on_change="rerun")
    if folder.open:
        with folder:
            table(data() if callable(data) else data, name)


def download(data: pd.DataFrame, name: str, label: str = "CSV") -> None:
    st.download_button(
        label,
        lambda: to_csv(data),
        f"{_file_name(name)}.csv",
        "text/csv",
        key=f"download {name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def tests(results: pd.DataFrame, name: str) -> None:
    """Each test with what it means here."""
    table(results, name, tests_in_words(results))


def tabs(names: Sequence[str], key: str) -> str:
    """A row of tabs, of which only the open one is computed. Returns its name."""
    if st.session_state.get(key) not in names:
        st.session_state[key] = names[0]
    chosen = st.segmented_control(
        "View", names, required=True, key=key, persist_state="session", label_visibility="collapsed"
    )
    return chosen or names[0]
