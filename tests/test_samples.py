import numpy as np
import pandas as pd
import pytest

import evtcore as evt
from evtcore.diagnostics.threshold_scan import threshold_scan
from tests.helpers import daily, gev, gpd_peaks


def test_calendar_and_water_years_match_pandas():
    flow = daily()
    assert list(evt.block_extremes(flow, year_start=1).values) == list(flow.resample("YE").max())
    blocks = evt.block_extremes(flow, year_start=10, tail="low")
    assert list(blocks.values) == list(flow.resample("YE-SEP").min()[1:-1])
    assert list(blocks.left_out.index) == [1990, 2010]
    assert blocks.left_out.loc[1990, "coverage"] == pytest.approx(273 / 365)


def test_the_year_starts_away_from_the_extremes():
    assert evt.block_extremes(daily(wettest=2)).year_start == 8
    assert evt.block_extremes(daily(wettest=2), tail="low").year_start == 2
    flat = pd.Series(np.random.default_rng(0).random(7305), daily().index)
    assert evt.block_extremes(flat).year_start == 1


def test_months_and_seasons():
    flow = daily()
    months = evt.block_extremes(flow, "month")
    assert (list(months.values), months.years) == (list(flow.resample("ME").max()), 20)
    winter = evt.block_extremes(flow, season=(11, 2))
    assert winter.values[1995] == flow["1994-11":"1995-02"].max()
    assert list(winter.left_out.index) == [1990, 2010]
    assert evt.block_extremes(flow, season=(6, 8)).values[1995] == flow["1995-06":"1995-08"].max()


def test_thin_years_are_listed_and_can_be_put_back():
    flow = daily()
    flow = flow.drop(flow["1995-03":"1996-12"].index)
    assert evt.block_extremes(flow, year_start=1).left_out["reason"].to_dict() == {
        1995: "only 16% observed",
        1996: "no data",
    }
    chosen = evt.block_extremes(flow, year_start=1, include=[1995], exclude=[2000])
    assert list(chosen.left_out.index) == [1996, 2000]
    with pytest.raises(evt.EvtError, match="no value"):
        evt.block_extremes(flow, year_start=1, include=[1996])


def test_one_value_a_year_is_taken_as_it_is():
    dates = pd.to_datetime(["2000-01-20", "2000-12-05", "2002-03-01", "2002-11-30", "2005-02-02"])
    blocks = evt.block_extremes(pd.Series([5.0, 9, 4, 7, 6], dates), year_start=1)
    assert (list(blocks.values), list(blocks.left_out.index)) == ([5, 9, 4, 7, 6], [2004])


def test_a_second_value_in_a_year_is_not_dropped_in_silence():
    dates = pd.to_datetime([*(f"{year}-03-01" for year in range(1990, 2010)), "2000-03-20"])
    blocks = evt.block_extremes(pd.Series(gev(21), dates))
    assert (len(blocks.values), "1 value shared a year" in blocks.notes[-1]) == (20, True)


def test_runs_count_time_and_not_rows():
    flow = pd.Series([0, 5, 7, 0, 6, 0, 0, 4, 3, 9, 0.0], pd.date_range("2000-01-01", periods=11))
    found = {run: list(evt.peaks_over_threshold(flow, 3, run).values) for run in (0, 1, 2, 3)}
    assert found == {0: [5, 7, 6, 4, 9], 1: [7, 6, 4, 9], 2: [7, 9], 3: [9]}
    assert list(evt.peaks_over_threshold(flow.drop(flow.index[5:7]), 3, 2).values) == [7, 9]
    assert list(evt.peaks_over_threshold(-flow, -3, 2, tail="low").values) == [-7, -9]


def test_the_rate_counts_only_observed_time():
    flow = daily()
    assert evt.peaks_over_threshold(
        flow.drop(flow["1996":"2003"].index), 90
    ).years == pytest.approx(12, abs=0.01)


def test_the_extremal_index_matches_r(shared, reference):
    known = reference["peaks"]["extremal index, intervals estimator"]
    rain, surge = (evt.read(shared / f"data/{name}.csv") for name in ("fort_collins", "newlyn"))
    assert evt.extremal_index(rain, 0.395) == pytest.approx(
        known["fort_collins above 0.395"], abs=1e-5
    )
    assert evt.extremal_index(surge, 0.3) == pytest.approx(known["newlyn above 0.3"], abs=1e-5)
    assert (
        len(evt.peaks_over_threshold(surge, 0.3, years=6).values)
        == known["newlyn above 0.3, automatic clusters"]
    )
    assert (
        len(evt.peaks_over_threshold(evt.read(shared / "data/nidd.csv"), 65, years=35).values)
        == 154
    )


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: evt.peaks_over_threshold(daily(), 1e6), "the highest is"),
        (lambda: evt.peaks_over_threshold(gev(50), 100), "years="),
        (lambda: evt.peaks_over_threshold(daily(), 50, run=-1), "run"),
        (
            lambda: evt.peaks_over_threshold(pd.Series(gev(30), range(1980, 2010)), 100),
            "one value a year",
        ),
        (lambda: evt.block_extremes(daily()[:50]), "No year is left"),
        (lambda: evt.block_extremes(daily(), year_start=13), "year_start"),
        (lambda: evt.block_extremes(daily(), min_coverage=80), "share"),
        (lambda: evt.block_extremes(gev(30), "month"), "dated"),
    ],
)
def test_refusals(draw, message):
    with pytest.raises(evt.EvtError, match=message):
        draw()


def test_the_scan_agrees_with_single_fits_and_goes_on_past_failures():
    record = gpd_peaks(200).record
    scan = threshold_scan(record, [50, 60, 1e4], run=0)
    fit = evt.fit(evt.peaks_over_threshold(record, 60, 0, years=20))
    scale, shape = fit.params.values()
    assert list(scan.loc[60, ["shape", "modified_scale"]]) == pytest.approx(
        [shape, scale - 10 * shape]
    )
    assert scan.loc[60, "shape_upper"] == pytest.approx(
        shape + 1.959964 * fit.std_errors["shape"], rel=1e-3
    )
    assert scan.loc[60, "mean_excess"] == pytest.approx(fit.sample.values.mean() - 60)
    assert np.isnan(scan.loc[1e4, "shape"])
