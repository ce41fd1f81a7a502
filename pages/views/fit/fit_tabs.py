"""The views of one fit on the Fit page."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from evtcore import (
    Fit,
    compare_distributions,
    distribution_summary,
    parameter_intervals,
    tail_tests,
    wording,
)
from evtcore.analysis import readable
from evtcore.analysis.distributions import verdict, with_limits
from evtcore.diagnostics import fit_checks, goodness, shapes
from evtcore.diagnostics.bootstrap_draws import bootstraps_of
from evtcore.diagnostics.years_passing import years_passing
from evtcore.inference.intervals.catalog import INTERVALS
from evtcore.inference.intervals.profile import Profile
from evtcore.inference.limits import normal_quantile
from evtcore.methods.bayes import BayesFit
from evtcore.methods.bulletin17c import Bulletin17CFit
from evtcore.methods.catalog import BY_NAME
from evtcore.methods.recommended import RecommendedFit
from evtcore.models.catalog import FAMILIES
from evtcore.plots import checks
from evtcore.plots import fits as drawn
from evtcore.plots.record import distribution
from evtcore.plots.style import MODEL_COLOURS, value_title
from evtcore.study.figures import drawing
from evtcore.study.findings import tests_of_fit
from evtcore.study.recipes import Recipe
from evtcore.study.study import Study
from pages.ui import paper, recommended, session, show
from pages.views.fit import bayesian, bootstrap, bulletin17c, chronology, details, largest, trends

View = Callable[[Study, Recipe, Fit], None]


def _density(fit: Fit) -> go.Figure:
    axis, colour = value_title(fit.sample.record), MODEL_COLOURS[fit.model]
    return distribution(*fit_checks.density(fit), axis, "Density", colour)


def plots(study: Study, recipe: Recipe, fit: Fit) -> None:
    pictures = st.container()
    formulas = list(fit_checks.PLOTTING_POSITIONS)
    if not drawing(study, fit).prescribed:
        study.plotting_position = st.selectbox(
            "Plotting position",
            formulas,
            formulas.index(study.plotting_position),
            str.title,
            key=session.key("position"),
            width=220,
            help="The formula that gives each observation its return period. It moves points, "
            "never the fit.",
        )
    agreement = study.memo(fit_checks.agreement, fit, drawing(study, fit).position)
    with pictures:
        if design := fit.design:
            st.caption(
                show.text(
                    "These are residual plots: each value is moved to what it would have "
                    f"been {design.condition}."
                )
            )
        with show.grid(2):
            name = "Return level plot"
            paper.curve(study, {fit.label: fit}, name, height=440, title=name)
            show.figure(study.memo(drawn.quantile, fit, agreement, 440), "Quantile plot")
            show.figure(study.memo(drawn.probability, fit, agreement), "Probability plot")
            show.figure(study.memo(_density, fit), "Density plot")
        st.caption(
            "A good fit follows the lines. The grey band holds 95% of samples drawn from the fit."
        )


def tests(study: Study, recipe: Recipe, fit: Fit) -> None:
    with st.spinner("Refitting simulated samples…"):
        table = tests_of_fit(study, fit)
    show.finding(goodness.verdict(fit, table))
    show.tests(table, "Tests of fit")
    if len(passing := study.memo(years_passing, fit)):
        st.markdown("**Do the observed years pass its levels as often as they should?**")
        show.table(passing, "Years passing each level", readable.passing_in_words(passing))
    if fit.sample.chronology is None:  # these tests take every value as exact
        st.markdown("**What kind of tail does the sample have?**")
        show.tests(study.memo(tail_tests, fit.sample), "Tests of the tail")
    show.figure(checks.residuals(fit_checks.residuals(fit), fit.model), "Residuals")


def why(study: Study, recipe: Recipe, fit: Fit) -> None:
    recommended.why(study, fit)


def parameters(study: Study, recipe: Recipe, fit: Fit) -> None:
    numbers, picture = st.columns(2, gap="medium")
    with numbers:
        methods = list(fit.parameter_intervals)
        method = st.selectbox(
            "95% intervals by",
            methods,
            format_func=lambda name: wording.sentence_case(INTERVALS[name]),
            **session.kept(f"parameters {methods}"),
        )
        table = study.memo(parameter_intervals, fit, method)
        show.table(table, "Parameters", readable.parameters_in_words(table))
        moments = (
            study.memo(distribution_summary, fit)
            .map(wording.number)
            .replace("unbounded", "infinite")
        )
        facts = [
            "Under this fit, one value has "
            f"{wording.listing(f'{k} {v}' for k, v in moments.items())}."
        ]
        if "shape" in fit.params:
            facts.append("A positive shape is a heavy tail; a negative one has a limit.")
        if fit.fitted_by.by_likelihood:
            facts.append(
                f"Negative log-likelihood {fit.nll:,.2f}; AIC {fit.aic:,.2f}; BIC {fit.bic:,.2f}."
            )
        st.caption(show.text(" ".join(facts)))
    if isinstance(profile := fit.parameter_intervals.get(Profile.name), Profile):
        names = profile.profiled_names(fit)
        with picture:
            name = st.selectbox(
                "Profile of",
                names[::-1],
                format_func=wording.parameter,
                **session.kept(f"profile {names}"),
                help="How much worse the best fit becomes when this parameter is held at other "
                "values.",
            )
            curve = study.memo(profile.deviance, fit, name)
            show.figure(
                checks.profile(
                    curve, wording.parameter(name), normal_quantile(0.95) ** 2, fit.model
                ),
                "Profile likelihood",
            )


def distributions(study: Study, recipe: Recipe, fit: Fit) -> None:
    with st.spinner("Fitting every distribution…"):
        ranking = study.memo(compare_distributions, fit.sample, study.period)
        table = study.memo(with_limits, ranking, study.period)
    levels = readable.without_intervals(table)
    show.finding(verdict(table, ranking.fits, study.period, levels))
    table = table.rename(index=lambda model: FAMILIES[model].label)
    record = fit.sample.record
    colours = [MODEL_COLOURS[model] for model in ranking.fits]
    axis = value_title(record, f"{study.period:g}-year level")
    curves, ranges = st.columns([3, 2], gap="medium")
    with curves:
        named = dict(zip(table.index, ranking.fits.values(), strict=True))
        paper.curve(study, named, "Every distribution over the points", bands=False)
    with ranges:
        show.figure(checks.intervals(table, axis, colours), "The level by each distribution")
        st.caption("Bars are 95% intervals. An arrow means that one runs on beyond the frame.")
    words = readable.scores_in_words(table)
    words.insert(0, "Method", table["method"].map(lambda name: BY_NAME[name].label))
    words.insert(1, f"{study.period:g}-year level (95% interval)", readable.with_intervals(table))
    show.table(table, "Distributions ranked", words)
    st.caption(
        "CRPS is the typical miss, in the record's unit, when each value is predicted from "
        "the others. An infinite log score means that a value fell outside the limits of the "
        "fit made without it."
    )
    for model, reason in ranking.skipped.items():
        st.caption(show.text(f"Not fitted: {FAMILIES[model].label}. {reason}"))
    if st.button("Keep the best three"):
        for model, each in list(ranking.fits.items())[:3]:
            options = study.with_assumptions({"model": model, "method": each.method})
            study.keep(replace(recipe, options=options))
        st.rerun()


def lmoments(study: Study, recipe: Recipe, fit: Fit) -> None:
    st.caption(
        "A distribution suits the sample's shape where its curve passes near the star. Short "
        "records scatter widely."
    )
    ratios = pd.DataFrame([shapes.lmoment_summary(fit.sample)], [fit.sample.label])
    show.figure(checks.lmoment_diagram(shapes.lmoment_curves(), ratios), "L-moment ratio diagram")
    names = {"l1": "Mean", "l2": "L-scale", "t3": "L-skewness", "t4": "L-kurtosis"}
    words = ratios.map(wording.number).rename(columns=names).rename_axis("Sample")
    show.table(ratios.rename_axis("sample"), "L-moments", words)


def render(study: Study, recipe: Recipe, fit: Fit) -> None:
    views: dict[str, View] = {
        "Plots": plots,
        "Tests": tests,
        "Parameters": parameters,
        "Fit every distribution": distributions,
        "L-moments": lmoments,
    }
    if recipe.sample == "mixture":  # its values are not independent, as tests and scores need
        views = {name: views[name] for name in ("Plots", "Parameters")}
    if fit.design is not None or fit.sample.r > 1 or fit.sample.chronology is not None:
        del views["Fit every distribution"], views["L-moments"]
    if isinstance(fit, BayesFit):
        views = {
            "Plots": plots,
            "Posterior levels": bayesian.results,
            "Parameters": parameters,
            "Priors": bayesian.priors,
            "Checks": bayesian.checks,
        }
    if fit.sample.chronology is not None:
        views = {"Plots": plots, "Chronology": chronology.render} | views
    if isinstance(fit, Bulletin17CFit):
        views = {
            "Curve": bulletin17c.curve,
            "Chronology": chronology.render,
            "Reviewer's tables": bulletin17c.tables,
        } | views
    elif fit.allowance:
        views[wording.sentence_case(fit.allowance.label)] = details.tables
    if recipe.parts:
        views = {"Parts": details.parts, "Plots": plots, "Tests": tests, "Parameters": parameters}
    if bootstraps_of(fit):
        views["Bootstrap"] = bootstrap.densities
    if "r" in recipe.settings:
        views |= {"Choosing r": largest.choosing_r, "Each order": largest.orders}
    if isinstance(fit, RecommendedFit):
        views = {"Plots": plots, "Why this number?": why} | views
    has_ladder = fit.fitted_by.by_likelihood or isinstance(fit, RecommendedFit)
    if (
        has_ladder
        and recipe.sample != "mixture"
        and trends.offers_terms(fit.sample, fit.model, fit.method)
    ):
        views["Ladder of trends"] = trends.ladder
    if fit.design is not None:
        views["Through time"] = trends.through_time
    with show.refusals():
        views[show.tabs(list(views), session.key("parts view" if recipe.parts else "fit view"))](
            study, recipe, fit
        )
