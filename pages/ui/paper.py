"""The frequency curve with its one control, the paper, which every page and the report follow."""

from typing import Any

import streamlit as st

from evtcore import Fit
from evtcore.plots.paper import LEVEL_AXES, PAPERS, Paper
from evtcore.study.figures import drawing, shared_figure
from evtcore.study.reporting import Reporting
from evtcore.study.study import Study
from pages.ui import session, show

_CHOICES = {
    "paper": ("Probability paper", PAPERS, "A Gumbel fit is a straight line on Gumbel paper."),
    "level_axis": ("Level axis", LEVEL_AXES, "Automatic is logarithmic if values span decades."),
}


def current() -> Paper:
    """The open study's paper, for a page that may have no study."""
    study = session.current()
    return Paper(study.paper, study.level_axis) if study else Paper()


def _set(study: Study, setting: str, key: str) -> None:
    setattr(study, setting, st.session_state[key])


def control(study: Study, name: str) -> None:
    with st.popover("Axes", type="tertiary", icon=":material/tune:", key=f"axes {name}"):
        for setting, (label, choices, hint) in _CHOICES.items():
            key = session.key(f"{setting} {name}")
            st.session_state[key] = getattr(study, setting)
            st.radio(
                label,
                list(choices),
                format_func=choices.__getitem__,
                key=key,
                on_change=_set,
                args=(study, setting, key),
                horizontal=True,
                help=hint,
            )


def curve(
    study: Study, fits: dict[str, Fit], name: str, reporting: Reporting | None = None, **layout: Any
) -> None:
    with show.figure(shared_figure(study, fits, reporting, **layout), name):
        if not drawing(study, next(iter(fits.values()))).prescribed:
            control(study, name)
