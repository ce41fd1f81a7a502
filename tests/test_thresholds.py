import numpy as np
import pytest
from scipy import stats

import evtcore as evt
from benchmarks import thresholds as simulated
from evtcore.diagnostics import clustering, truncation
from evtcore.diagnostics.threshold_scan import with_checks, with_levels
from evtcore.records.record import as_record
from tests import independent
from tests.helpers import DATA, assert_fit, codes, gpd_peaks


def test_the_nidd(shared):
    record = evt.read(shared / "data/nidd.csv")
    assert all(65 <= evt.choose_threshold(record, seed=seed).threshold <= 68 for seed in range(3))


def test_the_choice_finds_where_the_tail_begins():
    assert np.abs([simulated.threshold_error(seed) for seed in range(3)]).max() < 0.2


def test_the_choice_follows_unit_datum_and_sign():
    x = np.append(np.random.default_rng(0).uniform(40, 50, 50), gpd_peaks(150).array)
    chosen = evt.choose_threshold(x).threshold
    assert evt.choose_threshold(7 - 3 * x, tail="low").threshold == pytest.approx(7 - 3 * chosen)


def test_the_extremal_index_of_a_known_process():
    assert np.mean([simulated.index_error(seed, 0.5) for seed in range(8)]) == pytest.approx(
        0, abs=0.05
    )
    river = evt.read(DATA / "simulated_river.csv")
    table = clustering.extremal_indices(river, 150, 3, 1)
    peaks = evt.peaks_over_threshold(river, 150, 3)
    assert table.loc["runs", "estimate"] == pytest.approx(
        len(peaks.values) / (river.values > 150).sum()
    )
    assert (table["lower"] < table["estimate"]).all()
    assert (table["estimate"] < table["upper"]).all()


def test_the_scans_level_is_the_fits():
    peaks = gpd_peaks(200)
    scan = with_levels(
        peaks.record, evt.threshold_scan(peaks.record, [50, 55, 900], 0), 0, "high", 20
    )
    expected = evt.return_levels(evt.fit(peaks), 100).loc[100, ["level", "lower", "upper"]]
    assert list(scan.loc[50, ["level", "level_lower", "level_upper"]]) == pytest.approx(
        list(expected), rel=1e-4
    )
    assert with_checks(peaks.record, scan, 0, "high").loc[50, "p"] == pytest.approx(
        evt.goodness_of_fit(evt.fit(peaks))["p"].iloc[2], abs=0.15
    )


@pytest.mark.parametrize("tail", ["high", "low"])
def test_a_pictures_rough_limits_lie_on_the_exact_ones(tail):
    values = gpd_peaks(900).record.values.to_numpy()
    record = as_record(values if tail == "high" else -values)
    scan = evt.threshold_scan(record, None, 0, tail)
    exact, rough = (with_levels(record, scan, 0, tail, 90, rough=each) for each in (False, True))
    assert rough["level"].equals(exact["level"])
    for limit in ("level_lower", "level_upper"):
        moved = ((rough[limit] - exact[limit]) / (exact[limit] - exact["level"])).abs()
        assert 0 < moved.max() < 0.01


def test_choosing_the_threshold_afresh_widens_the_interval():
    fit = evt.fit(gpd_peaks(120))
    known, afresh = (
        evt.return_levels(fit, 100, method, resamples=60).loc[100]
        for method in ("rstar", "threshold")
    )
    assert afresh["lower"] < known["lower"] < known["upper"] <= afresh["upper"]


def test_the_point_process_matches_r(shared, reference):
    known = reference["peaks"]["rain above 30, point process"]
    peaks = evt.peaks_over_threshold(evt.read(shared / "data/rain.csv"), 30, run=0)
    assert_fit(evt.fit(peaks, "point_process"), known["par"], known["se"])


def test_the_point_process_is_the_gpd_in_the_gevs_terms():
    peaks = gpd_peaks(80)
    process, gpd = evt.fit(peaks, "point_process"), evt.fit(peaks, "gpd")
    one, two = (
        evt.return_levels(fit, [5, 100])[["level", "lower", "upper"]] for fit in (process, gpd)
    )
    np.testing.assert_allclose(one, two, rtol=1e-4)
    loc, scale, shape = process.params.values()
    assert one.loc[100, "level"] == pytest.approx(stats.genextreme.isf(0.01, -shape, loc, scale))
    table = evt.parameter_intervals(process)
    assert ((table["lower"] < table["estimate"]) & (table["estimate"] < table["upper"])).all()


def test_truncated_peaks_match_r(shared, reference):
    known = reference["truncated"]["truncated_simulated (true endpoint 150.82)"]
    peaks = evt.peaks_over_threshold(
        evt.read(shared / "data/truncated_simulated.csv"), known["threshold"], 0, 50
    )
    fit = evt.fit(peaks, "truncated_gpd")
    hill = truncation.hill_estimates(peaks).loc[300]
    found = {
        **fit.params,
        "k": fit.n,
        "endpoint": evt.endpoint(fit).level,
        "hill": hill["hill"],
        "truncated_hill": hill["truncated"],
    }
    assert found == pytest.approx({name: known[name] for name in found}, rel=0.01)
    assert np.log(evt.truncation_tests(peaks)["p"].iloc[0]) == pytest.approx(
        np.log(known["truncation_p"]), rel=0.1
    )


def test_the_simulated_reservoirs_cap_is_found():
    peaks = evt.peaks_over_threshold(evt.read(DATA / "simulated_reservoir.csv"), 100, run=1)
    fit = evt.fit(peaks, "truncated_gpd")
    excess = np.sort(peaks.array - 100)

    def nll(p):
        distribution = stats.genpareto(p[1], scale=abs(p[0]))
        return -distribution.logpdf(excess[:-1]).sum() + (len(excess) - 1) * distribution.logcdf(
            excess[-1]
        )

    assert fit.nll == pytest.approx(independent.simplex(nll, [1.5, 0.1]).fun, abs=1e-6)
    limit = evt.endpoint(fit)
    assert peaks.values.max() <= limit.lower < 106 < limit.upper
    capped, parent = (evt.return_levels(each, 100).loc[100] for each in (fit, evt.uncapped(fit)))
    assert capped["level"] < limit.level < parent["lower"]
    assert evt.return_periods(fit, capped["level"])["period"].iloc[0] == pytest.approx(100)
    scan = truncation.truncation_scan(peaks, level=105)
    assert scan["endpoint"].iloc[-1] == pytest.approx(limit.level)
    assert "no_truncation" in codes(evt.fit(gpd_peaks(200), "truncated_gpd"))


def test_the_interval_covers_the_cap():
    assert np.mean([simulated.covers_cap(seed, 0.0, 0.1) for seed in range(40)]) >= 0.85


def test_mixtures_match_r(shared, reference, subtests):
    record = evt.read(shared / "data/mixture_simulated.csv")
    for name, known in list(reference["mixtures"].items())[1:]:
        with subtests.test(name):
            fit = evt.fit_mixture(
                record, name.split()[0], 50, name.split()[-1], "continuous" in name
            )
            assert fit.nll == pytest.approx(known["nll"], abs=0.01)
            assert (fit.params["tail_fraction"], fit.params["shape"]) == pytest.approx(
                (known["tail_fraction"], known["shape"]), abs=5e-4
            )


def mixed(size=2000):
    rng = np.random.default_rng(1)
    values = rng.gamma(3, 10, size)
    values[values > 50] = stats.genpareto.rvs(0.2, 50, 30, (values > 50).sum(), random_state=rng)
    return values


def test_a_mixtures_likelihood_and_levels_from_its_own_parameters():
    x = np.append(mixed(), np.zeros(500))
    fit = evt.fit_mixture(np.random.default_rng(0).permutation(x), years=25)
    p = fit.params
    assert (p["threshold"], p["p_zero"]) == pytest.approx((50, 0.2), rel=0.1)
    bulk = stats.gamma(p["bulk_shape"], scale=p["bulk_scale"])
    tail = stats.genpareto(p["shape"], p["threshold"], p["scale"])
    wet = x[x > 0]
    density = np.where(
        wet <= p["threshold"], bulk.pdf(wet), bulk.sf(p["threshold"]) * tail.pdf(wet)
    )
    assert fit.nll == pytest.approx(-np.log(0.8 * density).sum() - 500 * np.log(0.2))
    expected = tail.isf(1 / (100 * p["tail_fraction"] * 2000 / 25))
    assert evt.return_levels(fit, 100, definition="ari").loc[100, "level"] == pytest.approx(
        expected
    )
    with pytest.raises(evt.EvtError, match="years="):
        evt.return_levels(evt.fit_mixture(mixed(), threshold=50))


@pytest.mark.parametrize("bulk", ["gamma", "weibull", "normal", "lognormal", "kernel"])
def test_a_continuous_mixture_has_no_step_and_the_right_mass(bulk):
    fit = evt.fit_mixture(mixed(), bulk, 50, "free", continuous=True)
    below, above = fit.density.iloc[:200], fit.density.iloc[200:]
    assert below.iloc[-1] == pytest.approx(above.iloc[0], rel=1e-3)
    assert np.trapezoid(below, below.index) == pytest.approx(
        1 - fit.params["tail_fraction"], abs=0.04
    )


def test_a_kernel_is_no_narrower_than_the_rounding():
    assert evt.fit_mixture(5 * np.ceil(mixed() / 5), "kernel").params["bandwidth"] >= 5 - 1e-9
