"""A fit's answer and frequency curve, as several pages show them."""

from dataclasses import replace
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from evtcore import Fit, return_levels
from evtcore.analysis import answer
from evtcore.diagnostics import fit_checks
from evtcore.plots import fits as plots
from evtcore.study.study import Study
from pages.ui import show


def headline(study: Study, fit: Fit, **request: Any) -> None:
    row = study.memo(return_levels, fit, [study.period], **request).iloc[0]
    sentence = answer.level_sentence(fit, row, request.get("confidence", 0.95))
    show.answer(sentence, f"{answer.basis_sentence(fit, row)} {row['caution']}")


def frequency_figure(
    study: Study,
    fits: dict[str, Fit],
    request: dict[str, Any] | None = None,
    longest: float = 1000,
    **layout: Any,
) -> go.Figure:
    request = request or {}
    curves = [
        plots.Curve(
            name, fit.model, study.memo(fit_checks.frequency_curve, fit, longest, **request)
        )
        for name, fit in fits.items()
    ]
    observed: dict[str, pd.DataFrame] = {}
    for name, fit in fits.items():
        table = study.memo(
            fit_checks.observations,
            study.memo(fit_checks.comparable_sample, fit),
            study.plotting_position,
            definition=request.get("definition", "aep"),
        )
        if (len(fits) == 1 or fit.estimator.design is None) and not any(
            table.equals(other) for other in observed.values()
        ):
            label = (
                "moved to this year and covariate"
                if fit.estimator.design
                else replace(fit.sample, r=1).label
            )
            observed[f"{label} of {name}" if label in observed else label] = table
    return plots.frequency(next(iter(fits.values())).sample.record, curves, observed, **layout)
