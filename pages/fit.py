"""Which model suits, and how do my models compare?"""

import streamlit as st

from evtcore.analysis.fitting import models_for
from evtcore.models.catalog import FAMILIES
from evtcore.study.study import SampleKind
from pages.ui import fit_views, kept_fits, navigation, peak_controls, results, session, show

navigation.enter()
study = session.require("Fit")

with show.refusals():
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    kinds: list[SampleKind] = (
        ["blocks", "peaks"] if peak_controls.suits_peaks(study) else ["blocks"]
    )
    kind = bar.selectbox(
        "Sample",
        kinds,
        kinds.index(study.usual_sample),
        width=220,
        **session.kept("sample"),
        format_func={"blocks": "Block extremes", "peaks": "Peaks over threshold"}.__getitem__,
        help="Blocks are set on the Explore page, and peaks on the Threshold page.",
    )
    model = bar.selectbox(
        "Model",
        models_for(study.sample(study.recipe(kind))),
        width=220,
        **session.kept(f"model {kind}"),
        format_func=lambda name: FAMILIES[name].label,
        help="Theory points to the GEV for block extremes and to the GPD for peaks.",
    )
    recipe = study.recipe(kind, model=model)
    fit = study.fit(recipe)
    with bar:
        kept_fits.keep_button(study, recipe)
    results.headline(study, fit)
    show.cautions(fit.cautions)
    view = show.tabs(["Plots", "Parameters"], session.key("fit view"))
    {"Plots": fit_views.plots, "Parameters": fit_views.parameters}[view](study, fit)

st.subheader("Kept fits", anchor=False)
kept_fits.listing(study)
navigation.link("return_levels", "Return levels")
