"""A fit's answer, as several pages show it."""

from typing import Any

import streamlit as st

from evtcore import Fit, return_levels
from evtcore.analysis import answer
from evtcore.cautions import GRAVE
from evtcore.study.figures import frequency_figure
from evtcore.study.study import Study
from pages.ui import navigation, show


def headline(study: Study, fit: Fit, **request: Any) -> None:
    row = study.memo(return_levels, fit, [study.period], **request).iloc[0]
    sentence = answer.level_sentence(fit, row, request.get("confidence", 0.95))
    show.answer(sentence, f"{answer.basis_sentence(fit, row)} {row['caution']}")


def first_answer(study: Study, fit: Fit) -> None:
    headline(study, fit)
    curve, remarks = st.columns([3, 2], gap="medium")
    with curve:
        drawn = frequency_figure(study, {fit.label: fit}, height=380, mark=study.period)
        show.figure(drawn, "Frequency curve")
    with remarks:
        show.cautions(fit.cautions)
        st.caption(show.text(" ".join(fit.sample.notes)))
        if any(caution.severity == GRAVE for caution in fit.cautions):
            navigation.link("fit", "Try another model, a trend or a Bayesian fit")
        navigation.link("explore", "Check which years count")
        navigation.link("return_levels", "Other periods and levels")
