"""Results in sentences."""

import numpy as np
import pandas as pd

from evtcore import wording
from evtcore.estimation.result import Fit
from evtcore.inference.bands import INTERVALS
from evtcore.samples.sample import Sample


def quantity_name(sample: Sample) -> str:
    """Such as "daily mean flow" or "lowest daily mean flow"."""
    quantity = sample.record.quantity
    return quantity if sample.tail == "high" else f"lowest {quantity}"


def level_sentence(fit: Fit, row: pd.Series, confidence: float = 0.95) -> str:
    """One row of `return_levels` in words."""
    subject = f"The {wording.number(float(str(row.name)), 7)}-year {quantity_name(fit.sample)}"
    if np.isnan(row["level"]):
        return f"{subject} falls short of the threshold, so this model cannot give it."
    unit = fit.sample.record.unit
    level, lower, upper = wording.with_limits(row["level"], row["lower"], row["upper"])
    sentence = f"{subject} is {wording.with_unit(level, unit)}"
    if np.isnan([row["lower"], row["upper"]]).any():
        return f"{sentence}."
    return (
        f"{sentence} ({100 * confidence:g}% interval: {lower} to {wording.with_unit(upper, unit)})."
    )


def basis_sentence(fit: Fit, row: pd.Series) -> str:
    sample = fit.sample
    text = f"{fit.description}; interval by {INTERVALS[row['interval']]}."
    if (
        sample.tail == "high"
        and sample.record.kind == "series"
        and "mean" in sample.record.variable
    ):
        text += f" This is a {sample.record.step} mean: the instantaneous peak is higher."
    return text


def period_sentence(fit: Fit, row: pd.Series, confidence: float = 0.95) -> str:
    """One row of `return_periods` in words."""
    level = wording.with_unit(wording.number(float(str(row.name)), 7), fit.sample.record.unit)
    if np.isnan(row["period"]):
        return f"{level} falls short of the threshold, so this model cannot say how rare it is."
    interval = ""
    if not np.isnan(row["lower"]):
        lower, upper = wording.period(row["lower"]), wording.period(row["upper"])
        limits = lower if lower == upper else f"{lower} to {upper}"
        interval = f" ({100 * confidence:g}% interval: {limits} years)"
    if np.isinf(row["period"]):
        return f"{level} lies beyond the fitted limit, so it has no finite return period{interval}."
    event = "is passed" if fit.sample.tail == "high" else "or less occurs"
    return (
        f"{level} {event} with a yearly chance of {wording.percent(row['probability'])}: a return "
        f"period of {wording.period(row['period'])} years{interval}."
    )


def levels_in_words(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    """A table of `return_levels` as text, with one digit more than a sentence would give."""
    rows = zip(table["level"], table["lower"], table["upper"], strict=True)
    heading = f"Level ({unit})" if unit else "Level"
    index = pd.Index([wording.number(period, 7) for period in table.index], name="Period (years)")
    words = pd.DataFrame(
        [wording.with_limits(*row, finer=1) for row in rows], index, [heading, "Lower", "Upper"]
    )
    words["Interval by"] = [INTERVALS[method] for method in table["interval"]]
    if any(table["caution"]):
        words["Caution"] = table["caution"].to_numpy()
    return words


def parameters_in_words(fit: Fit) -> pd.DataFrame:
    rows = {}
    for name, value in fit.params.items():
        error = fit.std_errors[name]
        decimals = wording.supported_decimals(value, value - error, value + error) + (error > 0)
        rows[name] = wording.rounded(value, decimals), wording.rounded(error, decimals)
    table = pd.DataFrame(list(rows.values()), list(rows), ["Estimate", "Standard error"])
    return table.rename_axis("Parameter")
