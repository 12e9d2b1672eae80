import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from garchlab.drivers.levy import CompoundPoisson, VarianceGamma
from garchlab.models.cogarch.filters import first_jump, weak_garch
from garchlab.models.cogarch.joint_moments import JointMoments
from garchlab.models.cogarch.model import Cogarch
from garchlab.models.cogarch.theory import Sampling, SquaredReturns, critical_phi, psi

THETA = {"beta": 0.04, "eta": 0.053, "phi": 0.038}
MODEL = Cogarch(driver=VarianceGamma(), names=tuple(THETA))
MIXED = CompoundPoisson(rate=3, jump_sd=0.6, brownian_variance=0.4)


def test_check_values_at_the_parameter_of_the_thesis():
    expected = {
        "Ψ(1)": -0.015,
        "Ψ(2)": -0.025668,
        "Ψ(3)": -0.03035784,
        "Ψ(4)": -0.026109724,
        "μ = EG²": 2.6666667,
        "γ(0) = Var G²": 45.566784,
        "k": 0.047132336,
        "ρ": 0.015,
        "γ(1)": 2.1156943,
        "a₁ of the AR(70)": 0.025661427,
        "a₇₀ of the AR(70)": 0.0021421213,
        "EG⁴": 52.677895,
        "EG⁶": 3635.6916,
        "EG⁸": 844165.75,
    }
    quantities = MODEL.quantities(THETA)
    assert {name: quantities[name] for name in expected} == pytest.approx(expected, rel=5e-8)
    assert JointMoments(MODEL.levy, 1, *THETA.values()).product(1, 1, 1, 1) == pytest.approx(412.60180, rel=5e-8)
    assert psi(MODEL.levy, np.array([0.051, 0.055]), np.array([0.04, 0.036]), 4) == pytest.approx(
        [-0.0059072, -0.046015122], rel=5e-8
    )


@given(st.floats(0.01, 5), st.floats(0.01, 1), st.floats(0.01, 0.95))
def test_closed_forms_agree_with_the_generator(delta, p, share):
    phi = share * critical_phi(MIXED, 4, p, MIXED.jump_moment(2))
    theta = 0.3, p + phi * MIXED.jump_moment(2), phi
    squares, joint = SquaredReturns.at(Sampling.of(MIXED, delta), *theta), JointMoments(MIXED, delta, *theta)
    products = [joint.product(2), joint.product(1, 1), joint.product(1, 0, 1)]
    assert joint.product(1) == pytest.approx(squares.mu, rel=1e-9)
    assert products == pytest.approx(squares.autocovariance(2) + squares.mu**2, rel=1e-8)


@given(st.floats(1e-4, 10), st.sampled_from([2, 4]))
def test_critical_phi_is_a_root(eta, k):
    assert psi(MIXED, eta, critical_phi(MIXED, k, eta, 0), k) == pytest.approx(0, abs=1e-10 * eta)


def test_weighted_gram_equals_the_fourfold_sum():
    joint, weights = JointMoments(MIXED, 0.5, 0.3, 0.5, 0.1), np.array([0.7, -0.2, 0.5, 1.0, -0.4])
    expected = np.zeros((5, 5))
    for i, j, k, m in itertools.product(range(5), repeat=4):
        expected[i, j] += weights[k] * weights[m] * joint.product(*np.bincount([i, j, k, m], minlength=5)[1:])
    np.testing.assert_allclose(joint.weighted_gram(weights[0], weights[1:]), expected, rtol=1e-11)


def test_weak_garch_is_the_limit_of_long_autoregressions():
    sampling = Sampling.of(MIXED, 0.5)
    omega, alpha, b = weak_garch(sampling, 2.0, 0.1, 0.3)
    a = SquaredReturns(sampling, 2.0, 0.1, 0.3).binding(400)[1:-1]
    np.testing.assert_allclose(a, alpha * b ** np.arange(400), atol=1e-12)
    assert omega / (1 - b) == pytest.approx(2 * (1 - a.sum()))


def test_the_two_filters_meet_as_delta_shrinks_without_a_brownian_part():
    sampling = Sampling.of(CompoundPoisson(rate=2), 1e-5)
    rho, phi = 0.5e-5, 0.05
    exact = weak_garch(sampling, 1.0, rho, sampling.kappa(rho, phi))
    omega, alpha, b = first_jump(sampling, 1.0, rho, phi)
    assert (omega, alpha, 1 - b) == pytest.approx((exact[0], exact[1], 1 - exact[2]), rel=1e-3)


@pytest.mark.parametrize(("phi", "holding"), [(0.038, 4), (0.045, 3), (0.052, 2), (0.055, 1), (0.07, 0)])
def test_conditions_fail_in_order(phi, holding):
    theta = THETA | {"phi": phi}
    assert [each.holds for each in MODEL.conditions(theta)] == [k < holding for k in range(4)]
    assert np.isfinite(MODEL.quantities(theta)["EG⁴"]) == (holding >= 3)
    assert (MODEL.autocorrelation(theta, 3) is not None) == (holding >= 3)


def test_regions():
    estimates = np.array([[0.04, 0.053, 0.038], [0.04, 0.053, 0.045], [0.04, 0.053, 0.06], [np.nan, 0.053, 0.038]])
    assert MODEL.in_region("finite_eighth_moment", estimates).tolist() == [True, False, False, False]
    assert MODEL.in_region("finite_fourth_moment", estimates).tolist() == [True, True, False, False]
