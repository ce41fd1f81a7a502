"""The views of the Threshold page."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from evtcore import (
    Peaks,
    endpoint,
    return_levels,
    tail_tests,
    threshold_scan,
    truncation_tests,
    uncapped,
    wording,
)
from evtcore.analysis import answer
from evtcore.analysis.mixtures import BULK_NAMES, MixtureFit, compare_mixtures
from evtcore.diagnostics import clustering, fit_checks, summary, truncation
from evtcore.diagnostics.threshold_scan import scan_consequences
from evtcore.inference.levels import return_periods
from evtcore.plots import checks, fits
from evtcore.plots import threshold as plots
from evtcore.plots.style import value_title
from evtcore.samples.clusters import is_sequence
from evtcore.samples.thresholds import peak_pool
from evtcore.study.study import Study
from pages.ui import kept_fits, level_views, peak_controls, results, session, show


def stability(study: Study, peaks: Peaks) -> None:
    record, memo, proposed = peaks.record, study.memo, study.proposal().threshold
    st.caption(
        "Where the tail has begun, the mean excess runs straight, the other plots stay level "
        "within their 95% bands, and the p-value stays above 5%. A cross is a fit that "
        "failed. **Click a point to set the threshold.**"
    )
    with st.spinner("Fitting at every threshold…"):
        scan = memo(threshold_scan, record, None, peaks.run, peaks.tail)
        scan = memo(
            scan_consequences, record, scan, peaks.run, peaks.tail, peaks.years, study.period
        )
    marks = {"proposed": proposed} | (
        {} if peaks.threshold == proposed else {"chosen": peaks.threshold}
    )
    axes = {
        "level": value_title(record, f"{study.period:g}-year level"),
        "shape": "Shape",
        "mean_excess": value_title(record, "mean excess"),
        "modified_scale": value_title(record, "modified scale"),
        "p": "Anderson–Darling p-value",
        "index": "Extremal index",
    }
    cells = [*st.columns(3), *st.columns(3)]
    for cell, name in zip(cells, (name for name in axes if name in scan), strict=False):
        with cell:
            peak_controls.clickable(
                study, plots.against_threshold(record, scan, name, axes[name], marks), axes[name]
            )
    with st.expander("The numbers"):
        show.table(scan, "Threshold scan")


def choice(study: Study, peaks: Peaks) -> None:
    proposal, (picture, words) = study.proposal(), st.columns(2, gap="medium")
    with picture:
        axis = value_title(peaks.record, "discrepancy")
        show.figure(
            plots.threshold_profile(
                peaks.record,
                proposal.table["discrepancy"],
                proposal.threshold,
                axis,
                "The proposal is the lowest point",
            ),
            "Expected quantile discrepancy",
        )
    with words:
        st.markdown(
            "The usual interval takes the threshold as known. This one also lets it vary, by "
            "choosing it afresh in each of 200 resamples."
        )
        fit = study.fit(study.recipe("peaks", model="gpd"))
        results.headline(study, fit)
        if st.toggle(
            "Include the choice of threshold (takes a few seconds)", **session.kept("rechoose")
        ):
            with st.spinner("Choosing afresh…"):
                results.headline(study, fit, interval="threshold")
        show.cautions(fit.cautions)
    show.tests(study.memo(tail_tests, peaks), "Tests of the tail")


def events(study: Study, peaks: Peaks) -> None:
    if is_sequence(peaks.record):
        numbers, picture = st.columns(2, gap="medium")
        indices = study.memo(
            clustering.extremal_indices, peaks.record, peaks.threshold, peaks.run, peaks.sign
        )
        with numbers:
            index = indices["estimate"].iloc[0]
            st.markdown(
                f"**The extremal index is {index:.2g}:** an event holds about "
                f"{wording.number(1 / index, 2)} values beyond the threshold. 1 would mean "
                "no clustering."
            )
            show.table(
                indices,
                "Extremal index",
                indices.map(wording.number, digits=2)
                .rename(columns=str.title)
                .rename_axis("Estimator"),
            )
        with picture:
            waits = clustering.wait_quantiles(peaks.record, peaks.threshold, peaks.sign)
            show.figure(
                checks.straight_line(
                    waits,
                    "Exponential quantile",
                    "Scaled wait",
                    "Waits between exceedances should follow the line",
                ),
                "Waits between exceedances",
            )
    show.table(peaks.clusters.rename(columns={"steps": "duration_in_steps"}), "Events")


def mixtures(study: Study, peaks: Peaks) -> None:
    was, bar = study.mixture, st.container(horizontal=True, vertical_alignment="bottom")
    fractions = {"bulk": "From the bulk", "free": "Free"}
    study.mixture = {
        "bulk": bar.selectbox(
            "Bulk",
            BULK_NAMES,
            BULK_NAMES.index(was.get("bulk", "gamma")),
            str.title,
            key=session.key("bulk"),
            width=170,
            help="The distribution of the ordinary values. A kernel assumes no shape for them.",
        ),
        "tail_fraction": bar.selectbox(
            "Tail fraction",
            list(fractions),
            int(was.get("tail_fraction") == "free"),
            fractions.__getitem__,
            key=session.key("fraction"),
            width=170,
            help="The share of values above the threshold.",
        ),
        "continuous": bar.checkbox(
            "Continuous density", was.get("continuous", False), key=session.key("continuous")
        ),
    }
    with st.spinner("Fitting the mixture at every threshold…"):
        fit = study.fit(study.recipe("mixture"))
    assert isinstance(fit, MixtureFit)
    record, threshold = peaks.record, fit.params["threshold"]
    with bar:
        st.button(
            f"Adopt its threshold, {wording.number(threshold, 5)}",
            on_click=peak_controls.choose,
            args=(study,),
            kwargs={"threshold": threshold},
        )
        kept_fits.keep_button(study, study.recipe("mixture"))
    results.headline(study, fit)
    show.cautions(fit.cautions)
    bars = study.memo(summary.histogram, fit.modelled, None, fit.density.index[-1])
    show.figures(
        {
            "Mixture density": plots.mixture(record, bars, fit.density, threshold),
            "Profile of the threshold": plots.threshold_profile(
                record,
                fit.profile - fit.nll,
                threshold,
                "Log-likelihood lost",
                "Profile of the threshold: lowest is best",
            ),
        }
    )
    if st.toggle("Compare all variants at this threshold", **session.kept("variants")):
        with st.spinner("Fitting 20 variants…"):
            table = study.memo(compare_mixtures, record, threshold, study.peaks.get("years"))
        show.table(
            table.assign(aic_behind=table["aic"] - table["aic"].min()).drop(columns="nll").round(3),
            "Mixture variants",
        )


def capped(study: Study, peaks: Peaks) -> None:
    st.caption(
        "A spillway or a flood plain can cut the tail off. The parent is what levels would "
        "be without that cap."
    )
    show.tests(study.memo(truncation_tests, peaks), "Tests of truncation")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        models = {
            "truncated_gpd": "Truncated GPD",
            "truncated_exponential": "Truncated exponential",
        }
        model = st.selectbox(
            "Model", list(models), 0, models.__getitem__, width=220, **session.kept("capped model")
        )
        level = level_views.critical_level(peaks)
    with show.refusals():
        _capped_fit(study, model, level)
    if st.toggle("Plot against the number of peaks", **session.kept("capped scan")):
        with st.spinner("Fitting to fewer and fewer peaks…"):
            base = peaks.sign * study.memo(peak_pool, peaks.record, peaks.run, peaks.tail).base
            lowest = min(base, peaks.threshold, key=lambda threshold: peaks.sign * threshold)
            recipe = study.recipe("peaks")
            many = study.sample(replace(recipe, settings=recipe.settings | {"threshold": lowest}))
            assert isinstance(many, Peaks)
            _capped_scan(
                study,
                many,
                study.memo(truncation.truncation_scan, many, study.period, level, model),
            )


def _capped_fit(study: Study, model: str, level: float) -> None:
    recipe, (words, picture) = (
        study.recipe("peaks", model=model, method="mle"),
        st.columns(2, gap="medium"),
    )
    fit = study.fit(recipe)
    with words:
        lines = [
            answer.endpoint_sentence(fit, study.memo(endpoint, fit)),
            f"The truncation odds are {wording.number(fit.params['odds'], 2)}.",
        ]
        for name, each in (("With the cap", fit), ("Parent", study.memo(uncapped, fit))):
            row = study.memo(return_levels, each, [study.period]).iloc[0]
            rarity = study.memo(return_periods, each, [level]).iloc[0]
            lines.append(f"{name}: {answer.level_sentence(each, row)}")
            lines.append(f"{name}: {answer.period_sentence(each, rarity)}")
        st.markdown(show.bullets(lines))
        show.cautions(fit.cautions)
        kept_fits.keep_button(study, recipe)
    with picture:
        show.figure(fits.quantile(fit, fit_checks.agreement(fit)), "Truncated QQ plot")


def _capped_scan(study: Study, peaks: Peaks, scan: pd.DataFrame) -> None:
    record, logarithmic = peaks.record, {"type": "log", "exponentformat": "power"}
    panels: dict[str, tuple[dict[str, str], str | dict[str, str]]] = {
        "Endpoint": ({"endpoint": ""}, value_title(record, "endpoint")),
        f"{study.period:g}-year level": (
            {"capped": "Capped", "parent": "Parent"},
            value_title(record, "level"),
        ),
        "Critical level": ({"capped_chance": "Capped", "parent_chance": "Parent"}, "Yearly chance"),
        "Shape": ({"shape": ""}, "Shape"),
        "Truncation odds": ({"odds": ""}, "Odds"),
        "Tests": (
            {"p": "No truncation", "exponential_p": "Exponential"},
            logarithmic | {"title": "p-value"},
        ),
    }
    figures = {title: plots.against_peaks(scan, *panel, title) for title, panel in panels.items()}
    if peaks.tail == "high" and peaks.threshold > 0:
        names = {"hill": "Hill", "trimmed": "Trimmed", "truncated": "Truncated"}
        figures["Hill plots"] = plots.against_peaks(
            truncation.hill_estimates(peaks),
            names,
            "Shape",
            "Hill plots (they depend on the datum)",
        )
    show.figures(figures, 3)
    with st.expander("The numbers"):
        show.table(scan, "Truncation scan")


def render(study: Study, peaks: Peaks) -> None:
    views = {
        "Against the threshold": stability,
        "The automatic choice": choice,
        "Events": events,
        "Mixtures": mixtures,
        "Is it capped?": capped,
    }
    if not peak_controls.suits_mixtures(study):
        del views["Mixtures"]
    with show.refusals():
        views[show.tabs(list(views), session.key("threshold view"))](study, peaks)
