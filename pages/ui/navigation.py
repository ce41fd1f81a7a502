"""The pages, and the way into each."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from pages.ui import autosave, crowd, reload, show, turns

FOLDER = Path(__file__).resolve().parent.parent
PAGES = {
    "upload": "Upload",
    "explore": "Explore",
    "threshold": "Threshold",
    "fit": "Fit",
    "return_levels": "Return levels",
    "durations": "Durations",
    "stations": "Stations",
    "report": "Report",
    "classroom": "Classroom",
}
_running = ContextVar("navigation_running", default=False)


def page(name: str) -> st.Page:
    return st.Page(FOLDER / f"{name}.py", title=PAGES[name], url_path=name)


def _home() -> None:
    st.switch_page(page("upload"), query_params=st.query_params.to_dict())


@turns.turn()
def run() -> None:
    icon = FOLDER / "ui" / "icon.svg"
    st.set_page_config(page_title="Highwater", page_icon=str(icon), layout="wide")
    st.logo(str(icon))
    # Streamlit gives the default page no address of its own, so the default only forwards.
    home = st.Page(_home, title="Highwater", default=True, visibility="hidden")
    current = st.navigation([home, *map(page, PAGES)], position="top")
    st.set_page_config(page_title=f"{current.title} · Highwater")
    crowd.server.welcome(st.session_state.setdefault("visit", crowd.Visit()))
    reload.restore()
    reload.remember()
    show.picture_script()
    # Looked up now, as a page that stops early leaves no way to the session's state.
    store, study = autosave.store(), st.session_state.get("study")
    if store and store.problem:
        st.warning(show.text(f"Your work is not being saved. {store.problem} Save it on Report."))
    token = _running.set(True)
    try:
        with show.refusals():
            current.run()
        reload.remember()
        if study:
            crowd.server.look_ahead(study)
    finally:
        _running.reset(token)
        if store and study:
            store.save(study)


def enter() -> None:
    """A cold server runs a page opened by its address without app.py; this puts that right."""
    if not _running.get():
        run()
        st.stop()


def link(name: str, label: str) -> None:
    st.page_link(page(name), label=label, icon=":material/arrow_forward:")
