import numpy as np
import pytest
from scipy import stats

from evtcore.estimation.lmoments import sample_lmoments
from evtcore.estimation.solution import solve_excesses, solve_maxima
from evtcore.models.likelihood import Problem
from evtcore.models.transform import growth, growth_slopes
from tests.helpers import gev

X = np.array([[-1.1, -0.4, 0.0, 0.3, 0.9, 1.7, 2.2]])
SHAPES = [-0.3, -1e-3, -5e-5, 0.0, 1e-9, 2e-4, 0.4]


@pytest.mark.parametrize("shape", SHAPES)
def test_it_is_the_gev_and_the_gpd_likelihood(shape):
    theta = np.array([[0.1, 0.2, shape]])
    expected = -stats.genextreme.logpdf(X, -shape, 0.1, np.exp(0.2)).sum()
    assert Problem(X).nll(theta)[0] == pytest.approx(expected, rel=1e-9)
    expected = -stats.genpareto.logpdf(X + 1.3, shape, 0.1, np.exp(0.2)).sum()
    assert Problem(X + 1.3, bounds=0.0).nll(theta)[0] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_derivatives_match_differences(shape):
    problem = Problem(X, np.array([[0, 1, 1, 2, 1, 0, 1.0]]), np.array([[5, 0, 1, 1, 0, 2, 1.0]]))
    theta = np.array([[0.1, 0.2, shape]])
    _, gradient, hessian = problem.derivatives(theta)
    for i, step in enumerate(1e-5 * np.eye(3)):
        up = problem.derivatives(theta + step)
        down = problem.derivatives(theta - step)
        assert gradient[0, i] == pytest.approx((up[0] - down[0])[0] / 2e-5, rel=1e-6)
        assert hessian[0, i] == pytest.approx((up[1] - down[1])[0] / 2e-5, rel=1e-5)


@pytest.mark.parametrize("shape", SHAPES)
def test_slopes_of_growth(shape):
    down, here, up = (growth(4.6, shape + step) for step in (-1e-4, 0, 1e-4))
    expected = (up - down) / 2e-4, (up - 2 * here + down) / 1e-8
    assert growth_slopes(4.6, shape) == pytest.approx(expected, rel=1e-5)


def test_outside_the_support_is_infinite_but_a_bare_bound_there_is_free():
    theta = np.array([[0, 0, -0.5]])
    assert Problem(X).nll(theta)[0] == np.inf
    points = 1.0 * (X < 2)
    assert Problem(X, points, np.ones_like(X)).nll(theta) == pytest.approx(
        Problem(X[:, :-1]).nll(theta)
    )


def test_a_ragged_batch_equals_its_single_fits():
    rows = gev((300, 60))
    rows[::3, 35:] = np.nan
    batch = solve_maxima(rows)
    for row in (0, 1, 297, 299):
        alone = solve_maxima(rows[row][~np.isnan(rows[row])][None])
        assert (batch.loc[row], batch.shape[row], batch.nll[row]) == pytest.approx(
            (alone.loc[0], alone.shape[0], alone.nll[0]), abs=1e-6
        )


def test_counts_stand_for_repeated_values():
    values = np.array([0.2, 0.5, 1.0, 2.5, 7.0])
    counts = np.array([9, 6, 4, 2, 1])
    counted = solve_excesses(values[None], counts=counts[None])
    assert counted.nll == pytest.approx(solve_excesses(np.repeat(values, counts)[None]).nll)


def test_sample_lmoments_match_scipy_with_and_without_padding():
    x = gev(25)
    assert sample_lmoments(x) == pytest.approx(stats.lmoment(x))
    assert sample_lmoments(np.append(x, [np.nan] * 3)[None])[:, 0] == pytest.approx(
        stats.lmoment(x)
    )


@pytest.mark.parametrize("shape", [-0.9, -0.3, -1.1e-4, 0, 1.1e-4, 0.01, 0.4, 2.5])
def test_one_row_has_the_derivatives_that_it_has_in_a_stack(shape):
    x = np.random.default_rng(0).gumbel(size=(2, 40))
    theta = np.array([[0.1, 2.0, shape], [0.1, -3.0, shape]])  # the second is mostly outside
    stack = Problem(x).derivatives(theta)
    for row in (0, 1):
        value, *slopes = Problem(x[[row]]).derivatives(theta[[row]])
        assert value[0] == pytest.approx(stack[0][row], rel=1e-10)
        for own, stacked in zip(slopes, stack[1:], strict=True) if np.isfinite(value) else ():
            assert own[0] == pytest.approx(stacked[row], rel=1e-5, abs=1e-3)
