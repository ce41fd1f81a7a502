"""The first answer: a sentence, the frequency curve and the cautions."""

import streamlit as st

from evtcore import EvtError, Fit, return_levels, wording
from evtcore.analysis import answer
from evtcore.cautions import MINOR
from evtcore.methods.bulletin17c import Bulletin17C, Bulletin17CFit
from evtcore.methods.recommended import Recommended, RecommendedFit
from evtcore.records.quantities import quantity_of
from evtcore.study import bounds
from evtcore.study.recipes import Recipe
from evtcore.study.study import Study
from pages.ui import (
    bulletin17c,
    measurement,
    navigation,
    paper,
    recommended,
    results,
    session,
    show,
)


def _take_recommended(study: Study) -> None:
    study.first_answer = Recipe(study.usual_sample, {}, {"method": Recommended.name}).options
    session.reset_controls()


def back_to_recommended(study: Study) -> None:
    """From Bulletin 17C, or from the first answer of an earlier release."""
    if study.first_answer["method"] != Recommended.name:
        st.button("Use the recommended answer", on_click=_take_recommended, args=(study,))


def _assumed(study: Study) -> list[str]:
    if bounds.is_edited(study):
        return ["The perception thresholds are your own."]
    if assumed := bounds.in_force(study).assumed:
        return ["Assumed from the file's codes:", *assumed]
    if "bounds" in study.record.stated:
        return ["The perception thresholds are as the file states them."]
    return ["It is assumed that any flood in a gauged year would have been measured."]


def offer_bulletin17c(study: Study) -> None:
    adopted = study.first_answer["method"] == Bulletin17C.name
    if adopted or study.tail == "low" or not bulletin17c.is_expected(study.record):
        return
    with st.container(border=True):
        try:
            fit = study.fit(study.recipe("blocks", method=Bulletin17C.name))
            levels = study.memo(return_levels, fit, [study.period])
        except EvtError as error:
            st.markdown(show.text(f"Bulletin 17C gives no answer yet. {error}"))
        else:
            row = levels.iloc[0]
            level = answer.amount_with_interval(fit, row["level"], row["lower"], row["upper"], 0.95)
            show.finding(f"By Bulletin 17C: {level}")
            count = sum(caution.severity > MINOR for caution in fit.cautions)
            words = [
                f"The {study.period:g}-year flood by the US federal guideline.",
                fit.assumption,
                *_assumed(study),
                f"It has {wording.count(count, 'caution')} to read." if count else "",
            ]
            st.caption(show.text(" ".join(words)))
        if st.button("Make it a Bulletin 17C study", icon=":material/arrow_forward:"):
            bulletin17c.adopt(study)


def next_step(study: Study, fit: Fit) -> tuple[str, str]:
    if "durations" in study.record.stated:
        return "durations", "draw the curves"
    if isinstance(fit, Bulletin17CFit):
        return "fit", "set the skew and thresholds"
    return "explore", "check which years count"


def render(study: Study, fit: Fit) -> None:
    results.headline(study, fit)
    curve, remarks = st.columns([3, 2], gap="medium")
    with curve:
        paper.curve(study, {fit.label: fit}, "Frequency curve", mark=study.period)
    with remarks:
        offer_bulletin17c(study)
        show.cautions(fit.cautions)
        if fit.sample.chronology is None:
            measurement.offer_bounds(study)
        st.caption(show.text(" ".join(fit.sample.notes)))
        back_to_recommended(study)
        if isinstance(fit, RecommendedFit):
            recommended.quantity(study)
        if study.record.kind == "series" and quantity_of(study.record) == "rain":
            navigation.link("durations", "Rain over other durations, and a design storm")
    if isinstance(fit, RecommendedFit):
        folder = st.expander("Why this number?", key="why", on_change="rerun")
        if folder.open:
            with folder:
                recommended.why(study, fit)
