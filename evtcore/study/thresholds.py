"""A study's table against the threshold."""

import pandas as pd

from evtcore.diagnostics.threshold_scan import threshold_scan, with_checks, with_levels
from evtcore.samples.sample import Peaks
from evtcore.study.study import Study


def _peaks(study: Study) -> Peaks:
    peaks = study.sample(study.recipe("peaks"))
    assert isinstance(peaks, Peaks)
    return peaks


def scan(study: Study, rough: bool = True) -> pd.DataFrame:
    """What the Threshold page opens with."""
    peaks, memo = _peaks(study), study.memo
    fits = memo(threshold_scan, peaks.record, None, peaks.run, peaks.tail)
    period = float(study.period)
    return memo(with_levels, peaks.record, fits, peaks.run, peaks.tail, peaks.years, period, rough)


def whole_scan(study: Study) -> pd.DataFrame:
    peaks = _peaks(study)
    return study.memo(with_checks, peaks.record, scan(study, rough=False), peaks.run, peaks.tail)
