"""The figures of a study's fits, for the pages and the report alike."""

from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from evtcore.diagnostics import fit_checks
from evtcore.inference.fit import Fit
from evtcore.inference.intervals.base import Request
from evtcore.inference.levels import return_levels
from evtcore.inference.periods import yearly_rate
from evtcore.methods.bulletin17c import Bulletin17CFit
from evtcore.methods.combining import CombinedFit
from evtcore.plots.frequency import Curve, Cutoff, Design, frequency
from evtcore.plots.paper import Paper
from evtcore.samples.chronology import Chronology
from evtcore.study.memo import Memo
from evtcore.study.reporting import Reporting
from evtcore.study.study import Study

_DRAWN_BY = "paper", "level_axis", "plotting_position", "period"


class Drawing(NamedTuple):
    paper: str
    level_axis: str
    position: str
    prescribed: bool = False


def drawing(study: Study, fit: Fit) -> Drawing:
    """As the study chooses; but a reviewer lays a Bulletin 17C curve beside PeakFQ's."""
    if isinstance(fit, Bulletin17CFit):
        return Drawing("normal", "log", "weibull", prescribed=True)
    return Drawing(study.paper, study.level_axis, study.plotting_position)


def cutoff(fit: Fit) -> Cutoff | None:
    if isinstance(fit, Bulletin17CFit) and fit.censored_at:
        return Cutoff(fit.censored_at, "Low-outlier threshold", "Low outliers")
    return None


def _with_intervals(table: pd.DataFrame, known: Chronology) -> pd.DataFrame:
    ends = pd.DataFrame({"lower": known.lower, "upper": known.upper}, known.years)
    return table.join(ends[~known.exact & np.isfinite(ends).all(axis=1)])


def _with_mild_years(table: pd.DataFrame, fit: Fit) -> pd.DataFrame:
    mild = fit.is_censored(table["value"].to_numpy())
    if not mild.any():
        return table
    kinds = table["kind"].to_numpy()
    return table.assign(kind=np.where(mild & (kinds == "observed"), "mild", kinds))


def _parts(fit: CombinedFit, whole: pd.DataFrame, definition: str) -> list[Curve]:
    """Each part's own curve, at the periods of the whole."""
    levels = fit.part_levels(yearly_rate(whole.index, definition)).set_axis(whole.index)
    tables = {name: levels[name].dropna().to_frame("level") for name in levels}
    return [
        Curve(f"{name} alone", fit.parts[name].model, table.assign(lower=np.nan, upper=np.nan), 1.3)
        for name, table in tables.items()
        if len(table)
    ]


def curve_of(
    study: Study, fit: Fit, request: Request | None = None, mark: float = 0
) -> pd.DataFrame:
    longest = max(1000, study.period, mark)
    return study.memo(fit_checks.frequency_curve, fit, longest, request or Request())


def frequency_figure(
    study: Study,
    fits: dict[str, Fit],
    reporting: Reporting | None = None,
    *,
    mark: float | None = None,
    bands: bool = True,
    **layout: Any,
) -> go.Figure:
    """Each fit's curve and band, and each different sample's points, on the first fit's paper.

    `mark` is the period at which the first fit's level and limits are marked.
    """
    memo, reporting = study.memo, reporting or Reporting()
    first, design = next(iter(fits.values())), None
    drawn, curves = drawing(study, first), []
    observed: dict[str, pd.DataFrame] = {}
    for name, fit in fits.items():
        request = (
            reporting.request(fit) if bands else replace(reporting.request(fit), interval=None)
        )
        levels = curve_of(study, fit, request, mark or 0)
        curves.append(Curve(name, fit.model, levels))
        if len(fits) == 1 and isinstance(fit, CombinedFit):
            curves += memo(_parts, fit, levels, reporting.definition)
        moved = fit.design is not None
        if moved and any(other.design is None for other in fits.values()):
            continue
        sample = memo(fit_checks.comparable_sample, fit)
        table = memo(fit_checks.observations, sample, drawn.position, reporting.definition)
        if sample.chronology is not None:
            table = _with_intervals(table, sample.chronology)
        if len(fits) == 1:  # several fits may each draw that line elsewhere
            table = _with_mild_years(table, fit)
        if not any(table.equals(other) for other in observed.values()):
            label = "moved to this year and covariate" if moved else replace(sample, r=1).label
            if sample.chronology is not None and not moved:
                label = "gauged peaks"
            observed[f"{label} of {name}" if label in observed else label] = table
    if mark:
        row = memo(return_levels, first, [mark], **reporting.request(first).arguments).iloc[0]
        design = Design(mark, row["level"], row["lower"], row["upper"], reporting.confidence)
    paper = Paper(drawn.paper, drawn.level_axis, reporting.definition)
    layout["cutoff"] = cutoff(first) if len(fits) == 1 else None
    sample = first.sample
    return frequency(sample.record, curves, observed, paper, sample.tail, design, **layout)


def shared_figure(
    study: Study, fits: dict[str, Fit], reporting: Reporting | None = None, **layout: Any
) -> go.Figure:
    """`frequency_figure`, drawn once for every study with these fits and settings."""
    settings = {name: getattr(study, name) for name in _DRAWN_BY}
    return study.memo(_drawn, fits, settings, asdict(reporting or Reporting()), layout)[0]


def _drawn(
    fits: dict[str, Fit],
    settings: dict[str, Any],
    reporting: dict[str, Any],
    layout: dict[str, Any],
) -> tuple[go.Figure, Memo]:
    """It sees only the settings that its key holds. The memo keeps its bands for the next one."""
    bare = Study(next(iter(fits.values())).sample.record, **settings)
    return frequency_figure(bare, fits, Reporting(**reporting), **layout), bare.memo
