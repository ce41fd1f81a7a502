"""The Fit page's views for trends, covariates and the r largest."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from evtcore import Blocks, Fit, choose_r, fit_ladder, wording
from evtcore.analysis.fitting import takes_terms
from evtcore.diagnostics import fit_checks
from evtcore.diagnostics.order_choice import OrderChoice, order_agreement
from evtcore.plots import checks, fits
from evtcore.plots.style import value_title
from evtcore.plots.threshold import against_peaks
from evtcore.samples.sample import Sample
from evtcore.study.study import Recipe, Study
from pages.ui import session, show

View = Callable[[Study, Recipe, Fit], None]
MOST_R = 10


def offers_terms(sample: Sample, model: str, method: str) -> bool:
    """Trends and covariates go by the year."""
    monthly = isinstance(sample, Blocks) and sample.block == "month"
    return sample.record.kind != "undated" and not monthly and takes_terms(sample, model, method)


def ladder(study: Study, recipe: Recipe, fit: Fit) -> None:
    sample = study.sample(recipe)
    with st.spinner("Fitting the ladder…"):
        found = study.memo(
            fit_ladder, sample, fit.model, study.yearly_covariates(sample, study.covariates)
        )
    show.finding(found.summary)
    table = found.table
    words = (
        table[["aic", "bic"]].map("{:,.1f}".format).rename(columns=str.upper).rename_axis("Model")
    )
    words["Deviance test"] = [
        f"{'Better' if p < 0.05 else 'No better'} than “{below}” (deviance {deviance:.1f}, "
        f"{wording.p_value(p)})"
        if p >= 0
        else "–"
        for below, deviance, p in zip(table["against"], table["deviance"], table["p"], strict=True)
    ]
    show.table(table, "Ladder of models", words)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rungs = list(found.fits)
        rung = st.selectbox("Rung", rungs, rungs.index(table["aic"].idxmin()), width=320)
        if st.button("Keep this rung"):
            study.keep(
                replace(recipe, options={"model": fit.model, "method": "mle", **found.terms[rung]})
            )
            st.rerun()
    if not study.covariates:
        st.caption("Add a covariate, such as the SOI, on the Explore page to extend the ladder.")


def through_time(study: Study, recipe: Recipe, fit: Fit) -> None:
    table = study.memo(fit_checks.levels_through_time, fit, study.period)
    sample = fit.sample
    observed = sample.primary.set_axis(sample.decimal_years)
    show.figure(
        checks.through_time(table, observed, study.period, fit.model, value_title(sample.record)),
        "Levels through time",
    )
    show.numbers(table, "Levels through time")


def order_choice(study: Study, recipe: Recipe, model: str = "gev") -> OrderChoice:
    blocks = study.sample(replace(recipe, settings=recipe.settings | {"r": MOST_R}))
    assert isinstance(blocks, Blocks)
    with st.spinner("Testing each r…"):
        return study.memo(choose_r, blocks, model, study.period)


def choosing_r(study: Study, recipe: Recipe, fit: Fit) -> None:
    choice = order_choice(study, recipe, "gumbel" if fit.model == "gumbel" else "gev")
    record = fit.sample.record
    st.markdown(
        f"**Proposed r: {choice.r}.** {choice.reason} More floods a year narrow the "
        "interval, but lesser floods can bias it."
    )
    panels = {
        f"{study.period:g}-year level": ({"level": ""}, value_title(record, "level")),
        "Tests: under 0.05 rejects": (
            {"p": "p-value", "forward_stop": "ForwardStop", "strong_stop": "StrongStop"},
            "",
        ),
        "Shape": ({"shape": "Estimate", "shape_se": "Standard error"}, ""),
        "Location": ({"loc": ""}, value_title(record, "location")),
        "Scale": ({"scale": ""}, value_title(record, "scale")),
        "Standard errors": (
            {"loc_se": "Location", "scale_se": "Scale"},
            value_title(record, "error"),
        ),
    }
    show.figures(
        {
            title: against_peaks(choice.table, *panel, title, "r")
            for title, panel in panels.items()
            if next(iter(panel[0])) in choice.table
        },
        3,
    )
    show.numbers(choice.table, "Choice of r")


def orders(study: Study, recipe: Recipe, fit: Fit) -> None:
    present = range(1, fit.sample.values.index.value_counts().max() + 1)
    order = st.selectbox(
        "Order within the year", present, width=220, **session.kept(f"order {len(present)}")
    )
    table = order_agreement(fit, order)
    show.figures(
        {
            "Order's probability plot": fits.probability(fit, table),
            "Order's quantile plot": fits.quantile(fit, table),
        }
    )


def for_fit(recipe: Recipe, fit: Fit) -> dict[str, View]:
    views: dict[str, View] = {}
    if "r" in recipe.settings:
        views |= {"Choosing r": choosing_r, "Each order": orders}
    if fit.method == "mle" and offers_terms(fit.sample, fit.model, fit.method):
        views["Ladder of trends"] = ladder
    if fit.estimator.design is not None:
        views["Through time"] = through_time
    return views
