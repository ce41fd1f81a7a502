"""Kamwi (2005): annual maximum levels of the Zambezi at Katima Mulilo, 1965 to 2003.

The thesis writes the shape with the opposite sign. Estimates are matched to 3 in its last digit,
and standard errors to 1%.
"""

import numpy as np
import pytest

import evtcore as evt
from tests.helpers import DATA

LEVELS = evt.block_extremes(evt.read(DATA / "zambezi.csv"))
GEV, WEIBULL, GUMBEL = (evt.fit(LEVELS, model) for model in ("gev", "weibull", "gumbel"))


def test_table_3_1_estimates():
    assert GEV.params == pytest.approx(
        {"loc": 37.6373, "scale": 1.5659, "shape": -0.4418}, abs=3e-4
    )
    assert WEIBULL.params == pytest.approx(
        {"endpoint": 41.1819, "scale": 3.5446, "power": 2.2636}, abs=3e-4
    )
    assert GUMBEL.params == pytest.approx({"loc": 37.2851, "scale": 1.4820}, abs=3e-4)


def test_table_3_1_standard_errors():
    expected = evt.parameter_intervals(GEV, "expected")["std_error"]
    assert list(expected) == pytest.approx([0.2662, 0.1952, 0.0686], rel=0.01)
    assert list(WEIBULL.std_errors.values()) == pytest.approx([0.4956, 0.6267, 0.5302], rel=0.01)


def test_table_3_1_errors_of_the_transformed_gev():
    errors = evt.parameter_intervals(WEIBULL, "expected")["std_error"]
    assert list(errors[["scale", "power"]]) == pytest.approx([0.3813, 0.3512], rel=0.01)
    # The thesis prints 0.2399. test_models.py checks the information by integrating the scores.
    assert errors["endpoint"] == pytest.approx(0.2360, abs=1e-4)


def test_the_gumbels_printed_errors_came_from_a_faulty_script():
    assert list(GUMBEL.std_errors.values()) == pytest.approx([0.252, 0.174], abs=5e-4)


def test_table_3_2_intervals():
    gev = evt.parameter_intervals(GEV, "expected")[["lower", "upper"]]
    np.testing.assert_allclose(gev, [[37.116, 38.159], [1.183, 1.948], [-0.576, -0.307]], atol=1e-3)
    weibull = evt.parameter_intervals(WEIBULL, "wald")[["lower", "upper"]]
    np.testing.assert_allclose(
        weibull, [[40.211, 42.153], [2.316, 4.773], [1.224, 3.303]], atol=1e-3
    )


def test_section_3_5_rejects_the_gumbel():
    assert (GUMBEL.nll, GEV.nll) == pytest.approx((74.29, 69.25), abs=0.005)
    ratio = evt.tail_tests(LEVELS).iloc[0]
    assert ratio["statistic"] == pytest.approx(10.069 / (1 + 2.8 / 39), abs=1e-3)
    assert ratio["p"] < 0.01
    assert "bounded" in ratio["meaning"]


def test_the_upper_limit_stays_above_the_flood_of_1969():
    """The thesis's symmetric interval starts at 40.21 m, though 40.79 m was observed."""
    limit = evt.endpoint(WEIBULL)
    assert limit.level == pytest.approx(41.1819, abs=3e-4)
    assert 40.79 < limit.lower < limit.level < limit.upper < np.inf


def test_the_100_year_level_matches_r():
    """R's mev 2.0."""
    row = evt.return_levels(GEV, 100).loc[100]
    assert list(row[["level", "lower", "upper"]]) == pytest.approx(
        [40.71741, 40.46203, 42.43991], abs=1e-3
    )
