"""Cautions that the record and the sample call for, whatever the model."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from evtcore import wording
from evtcore.analysis.flag_cautions import TAKE_BOUNDS, flag_cautions
from evtcore.analysis.reading_cautions import reading_cautions
from evtcore.cautions import GRAVE, MINOR, NOTABLE, Caution
from evtcore.diagnostics.stability import mann_kendall, rank_autocorrelation
from evtcore.samples.chronology import Chronology
from evtcore.samples.clusters import extremal_index, is_sequence
from evtcore.samples.coverage import block_labels, monthly_cover
from evtcore.samples.peaks import not_a_tail
from evtcore.samples.perception import part_years, why_no_bounds
from evtcore.samples.populations import NO_EVENT
from evtcore.samples.sample import Blocks, Peaks, Sample
from evtcore.samples.thresholds import MOST_PEAKS_A_YEAR


def sample_cautions(sample: Sample, trend_modelled: bool = False) -> Iterator[Caution]:
    yield from _record(sample)
    if isinstance(sample, Blocks):
        yield from _blocks(sample)
    if isinstance(sample, Peaks):
        yield from _peaks(sample)
    if not trend_modelled:
        yield from _stability(sample)


def _record(sample: Sample) -> Iterator[Caution]:
    yield from _short(sample)
    yield from reading_cautions(sample)
    yield from flag_cautions(sample)


def _short(sample: Sample) -> Iterator[Caution]:
    length, values = sample.years, sample.array
    text = f"The record is short: {wording.number(length, 2)} years."
    # Years that stop at zero tell how often that happens, and nothing of the curve.
    if isinstance(sample, Blocks) and values.min() == 0 and np.count_nonzero(values) < length:
        length = int(np.count_nonzero(values))
        text = f"The sample is short: only {length} of its {len(values)} values are not zero."
    if length < 30:
        yield Caution(
            "short_record",
            f"{text} One more extreme year could change rare levels a great deal, so quote the "
            "interval with the level.",
            GRAVE if length < 15 else NOTABLE,
        )


def _blocks(sample: Blocks) -> Iterator[Caution]:
    if not sample.table["kept"].all():
        yield from _left_out(sample)
    yield from _cutting(sample)
    if sample.chronology and sample.chronology.bounds.part_years:
        yield from _part_years(sample, sample.chronology)
    if sample.chronology and (assumed := sample.chronology.bounds.assumed):
        yield Caution(
            "bounds_assumed", f"Assumed from the file's flags: {' '.join(assumed)}", MINOR
        )


def _part_years(sample: Blocks, known: Chronology) -> Iterator[Caution]:
    years = part_years(sample).index.intersection(known.years[known.upper == np.inf].tolist())
    if len(years):
        yield Caution(
            "part_years",
            f"The maxima of part years count as lower bounds: {wording.ranges(years)}. Such a "
            "bound is often the year's true maximum, so this leans towards high levels.",
            NOTABLE if len(years) > len(sample.array) / 20 else MINOR,
        )


def _left_out(sample: Blocks) -> Iterator[Caution]:
    left_out, sign, noun = sample.left_out, sample.sign, sample.block
    # The first have a caution of their own, and the second are counted.
    left_out = left_out[~left_out["reason"].isin(["no covariate", NO_EVENT])]
    if sample.history:
        left_out = left_out.drop(sample.history.floods.index, errors="ignore")
    if sample.chronology:
        left_out = left_out.drop(sample.chronology.years, errors="ignore")
    if len(left_out):
        names = wording.ranges(left_out.index)
        partial = left_out.index.intersection(
            [] if why_no_bounds(sample) else part_years(sample).index
        )
        advice = f" {TAKE_BOUNDS} can count a part year's maximum as a lower bound."
        text = f"{wording.count(len(left_out), noun)} left out: {names}."
        yield Caution("left_out", text + (advice if len(partial) else ""), MINOR)
        large = left_out[sign * left_out["value"] > np.quantile(sign * sample.array, 0.9)]
        if len(large):
            worst = (sign * large["value"]).idxmax()
            value = large["value"][worst]
            rank = int((sign * sample.array > sign * value).sum()) + 1
            yield Caution(
                "extreme_left_out",
                f"{worst} is left out ({large['reason'][worst]}), yet its "
                f"{wording.with_unit(wording.number(value, 5), sample.record.unit)} would rank "
                f"number {rank} in the sample. Without it, rare levels may be too mild."
                + (advice if worst in partial else ""),
                GRAVE if rank <= 3 else NOTABLE,
            )


def _cutting(sample: Blocks) -> Iterator[Caution]:
    if sample.block == "month":
        yield Caution(
            "monthly_blocks",
            "Monthly blocks treat all months as alike and independent, which they rarely are. "
            "Check the levels against those from annual blocks.",
        )
    elif sample.record.kind == "series":
        yield from _gaps_in_season(sample)
    if sample.record.kind == "undated" and (
        len(sample.primary) > 200 or is_sequence(sample.record)
    ):
        yield Caution(
            "undated",
            f"These {len(sample.primary):,} values have no dates and were taken as one a year, but "
            "they look like a series or a list of peaks. If so, these return periods are wrong: "
            "use peaks over a threshold, and give the record's length.",
            GRAVE,
        )
    if sample.record.kind == "peaks" and (sample.table["reason"] == "no peak listed").any():
        yield Caution(
            "quiet_years_missing",
            "Years with no listed peak are left out, so the annual maxima run high. Peaks over a "
            "threshold suit this record better.",
        )


def _gaps_in_season(sample: Blocks) -> Iterator[Caution]:
    table = sample.table
    kept = table["kept"].to_numpy()
    if sample.settings.get("season") or not (table["coverage"].to_numpy()[kept] < 0.97).any():
        return
    share = np.bincount(pd.DatetimeIndex(table["date"])[kept].month - 1, minlength=12) / kept.sum()
    month, observed, length = monthly_cover(sample.record)
    years = block_labels(sample.record, "year", sample.year_start, np.arange(12), month)
    # The chance that the year's true extreme fell on a day that is missing.
    missed = np.bincount(years - years[0], share[month % 12] * (1 - observed / length))
    if doubtful := [year for year in table.index[kept] if missed[year - years[0]] > 0.15]:
        yield Caution(
            "gap_in_season",
            "Kept despite a gap in months that often bring the year's extreme, so it may have "
            f"been missed: {wording.listing(doubtful)}.",
        )


def _ordinary_values_pass(sample: Peaks, threshold: float) -> bool:
    """Most of the record passes; or much of it, or of its wet part, in more events than floods."""
    values = sample.record.values.to_numpy()
    passing = sample.sign * (values - threshold) > 0
    wet = passing[values != 0]
    much = passing.mean() > 0.3 or wet.sum() > len(wet) / 2
    often = len(sample.array) > MOST_PEAKS_A_YEAR * sample.years
    return bool(passing.mean() > 0.5 or (much and often))


def _peaks(sample: Peaks) -> Iterator[Caution]:
    count, record = len(sample.primary), sample.record
    # A method may have raised the threshold, but the events were parted at the one that was given.
    given = sample.settings.get("threshold", sample.threshold)
    if is_sequence(record) and _ordinary_values_pass(sample, given):
        yield Caution(
            "not_a_tail",
            f"{not_a_tail(record, given, sample.sign)} As it is, ordinary values "
            "decide the fit, and neither its levels nor their intervals hold.",
            GRAVE,
        )
    if count < 25:
        yield Caution(
            "few_peaks", f"Only {count} peaks pass the threshold, so the tail is poorly known."
        )
    if sample.run == 0 and count >= 10 and is_sequence(record):
        index = extremal_index(record, sample.threshold, tail=sample.tail)
        if index < 0.8:
            yield Caution(
                "clustered",
                f"Exceedances come in clusters (extremal index {index:.2f}), yet each counts as "
                "its own event. Levels come out too frequent and intervals too narrow: decluster.",
                GRAVE if index < 0.5 else NOTABLE,
            )
    if record.kind == "largest" and (record.values.groupby(level=0).min() > sample.threshold).any():
        yield Caution(
            "peaks_unlisted",
            "In some years every listed value passes the threshold, so other peaks are probably "
            "missing and the rate is too low. Raise the threshold.",
            GRAVE,
        )


def _stability(sample: Sample) -> Iterator[Caution]:
    values = sample.array
    # Values without dates are often sorted, and months differ by season.
    if (
        sample.record.kind == "undated"
        or (isinstance(sample, Blocks) and sample.block == "month")
        or not 10 <= len(values) <= 5000
    ):
        return
    z, p = mann_kendall(values)
    if p < 0.05:
        yield Caution(
            "trend",
            f"The {sample.label} {'rise' if z > 0 else 'fall'} over time (Mann–Kendall "
            f"{wording.p_value(p)}), which this model ignores. Its levels describe the record as a "
            "whole, not today.",
            NOTABLE if p > 0.001 else GRAVE,
        )
    elif (correlation := rank_autocorrelation(values)) > 2.33 / np.sqrt(len(values)):
        yield Caution(
            "dependence",
            f"Successive values are alike (rank correlation {correlation:.2f}), so the record "
            "holds less information than its length suggests and the interval is too narrow.",
        )
