import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from garchlab.numerics.least_squares import least_squares

FREE = np.full(2, np.inf)


def rosenbrock(points):
    return np.column_stack([100 * (points[:, 1] - points[:, 0] ** 2), 1 - points[:, 0]])


def test_follows_a_narrow_curved_valley():
    solution = least_squares(rosenbrock, np.array([-1.2, 1.0]), -FREE, FREE)
    assert solution.converged and not solution.at_bound.any() and not solution.blocked
    np.testing.assert_allclose(solution.point, 1, atol=1e-8)


def test_converges_quickly_with_large_residuals():
    """Brown and Dennis' function, on which plain Gauss–Newton takes hundreds of steps."""
    t = np.arange(1, 21) / 5

    def residuals(p):
        return (p[:, [0]] + t * p[:, [1]] - np.exp(t)) ** 2 + (p[:, [2]] + p[:, [3]] * np.sin(t) - np.cos(t)) ** 2

    solution = least_squares(residuals, np.array([25.0, 5, -5, -1]), np.full(4, -np.inf), np.full(4, np.inf), steps=40)
    assert solution.converged
    assert solution.loss == pytest.approx(85822.2016, rel=1e-8)


@given(st.integers(0, 10_000))
def test_bounded_linear_problems_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    design, target, bound = rng.normal(size=(12, 5)), 3 * rng.normal(size=12), rng.uniform(0.1, 1, 5)
    solution = least_squares(lambda points: points @ design.T - target, np.zeros(5), -bound, bound)
    reference = optimize.lsq_linear(design, target, (-bound, bound), method="bvls")
    np.testing.assert_allclose(solution.point, reference.x, atol=1e-4)
    np.testing.assert_array_equal(solution.at_bound, reference.active_mask != 0)


def test_reports_a_wall_of_inadmissible_points():
    solution = least_squares(lambda p: np.where(p[:, :1] < 0.5, p - 1, np.nan), np.zeros(2), -FREE, FREE)
    assert solution.blocked
    assert solution.point[0] == pytest.approx(0.5, abs=1e-5)


def test_reports_running_out_of_steps_and_a_bad_start():
    assert not least_squares(rosenbrock, np.array([-1.2, 1.0]), -FREE, FREE, steps=2).converged
    assert not least_squares(lambda points: points * np.nan, np.zeros(2), -FREE, FREE).converged
