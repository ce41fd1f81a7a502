"""The views of one fit on the Fit page."""

import streamlit as st

from evtcore import Fit
from evtcore.analysis import answer
from evtcore.diagnostics import fit_checks
from evtcore.plots import fits as drawn
from evtcore.plots.record import distribution
from evtcore.plots.style import MODEL_COLOURS, value_title
from evtcore.study.study import Study
from pages.ui import results, show


def plots(study: Study, fit: Fit) -> None:
    agreement, axis = fit_checks.agreement(fit), value_title(study.record)
    show.figures(
        {
            "Quantile plot": drawn.quantile(fit, agreement),
            "Return level plot": results.frequency_figure(
                study, {fit.label: fit}, height=320, title="Return level plot"
            ),
            "Probability plot": drawn.probability(fit, agreement),
            "Density plot": distribution(
                *fit_checks.density(fit), axis, "Density", MODEL_COLOURS[fit.model]
            ),
        }
    )


def parameters(study: Study, fit: Fit) -> None:
    show.table(fit.table(), "Parameters", answer.parameters_in_words(fit))
    st.caption(f"Negative log-likelihood {fit.nll:,.2f}; AIC {fit.aic:,.2f}; BIC {fit.bic:,.2f}.")
