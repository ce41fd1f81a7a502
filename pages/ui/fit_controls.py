"""Choosing the sample, the model and the estimator."""

from dataclasses import replace

import streamlit as st

from evtcore import wording
from evtcore.analysis.fitting import methods_for, models_for
from evtcore.models.catalog import FAMILIES, METHODS
from evtcore.study.study import Recipe, SampleKind, Study
from pages.ui import peak_controls, session

SAMPLES = {
    "blocks": "Block extremes",
    "peaks": "Peaks over threshold",
    "mixture": "All values (mixture)",
}


def recipe(study: Study) -> Recipe:
    kinds: list[SampleKind] = (
        ["blocks", "peaks"] if peak_controls.suits_peaks(study) else ["blocks"]
    )
    if peak_controls.suits_mixtures(study):
        kinds.append("mixture")
    kind = st.selectbox(
        "Sample",
        kinds,
        kinds.index(study.usual_sample),
        SAMPLES.__getitem__,
        width=210,
        **session.kept("sample"),
        help="Blocks are set on the Explore page, and peaks and mixtures on the Threshold page.",
    )
    drawn = study.recipe(kind)
    if kind == "mixture":
        return drawn
    sample = study.sample(drawn)
    models = models_for(sample)
    model = st.selectbox(
        "Model",
        models,
        0,
        lambda name: FAMILIES[name].label,
        width=210,
        **session.kept(f"model {models}"),
        help="Theory points to the GEV for block extremes and to the GPD for peaks.",
    )
    methods = methods_for(sample, model)
    method = st.selectbox(
        "Estimator",
        methods,
        0,
        lambda name: wording.sentence_case(METHODS[name]),
        width=210,
        **session.kept(f"method {methods}"),
        help="Likelihood has the best intervals. L-moments resist outliers and always give a fit.",
    )
    return replace(drawn, options={"model": model, "method": method})
