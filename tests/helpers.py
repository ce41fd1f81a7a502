"""Small records of our own making, and comparisons at the reference's tolerances."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import evtcore as evt

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"


def gev(size, shape=0.1, loc=100.0, scale=30.0, seed=0):
    return stats.genextreme.rvs(-shape, loc, scale, size, random_state=np.random.default_rng(seed))


def gpd_peaks(size, shape=0.1, scale=10.0, threshold=50.0, years=20, seed=0):
    values = stats.genpareto.rvs(
        shape, threshold, scale, size, random_state=np.random.default_rng(seed)
    )
    return evt.peaks_over_threshold(values, threshold, run=0, years=years)


def daily(first="1990-01-01", last="2009-12-31", wettest=2, seed=0):
    days = pd.date_range(first, last)
    season = 1.3 + np.cos(2 * np.pi * (days.day_of_year - (30.4 * wettest - 15)) / 365.25)
    return pd.Series(season * np.random.default_rng(seed).gamma(4, 5, len(days)), days)


def read_text(text, encoding="utf-8", **options):
    return evt.read(io.BytesIO(text.encode(encoding)), **options)


def codes(fit):
    return {caution.code for caution in fit.cautions}


def assert_fit(fit, estimates, errors, nll=None, within=0.002):
    """Estimates to a share of their standard error, errors to 0.5%, the nll to 0.001."""
    np.testing.assert_array_less(
        np.abs(np.subtract(list(fit.params.values()), estimates)), within * np.array(errors)
    )
    assert list(fit.std_errors.values()) == pytest.approx(errors, rel=0.005)
    if nll is not None:
        assert fit.nll == pytest.approx(nll, abs=0.001)


def assert_limits(row, expected, share=0.002):
    width = expected[1] - expected[0]
    assert [row["lower"], row["upper"]] == pytest.approx(expected, abs=share * width)
