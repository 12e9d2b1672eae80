import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, linalg

from garchlab.models.ar1 import Ar1
from garchlab.models.arfima import Arfima
from garchlab.models.base import Data
from garchlab.sampling.streams import Streams

CASES = [(Ar1(), -0.7), (Ar1(), 0.95), *((Arfima(), d) for d in (-0.499, -0.2, 0.0, 0.3, 0.499))]


def assert_normal_with_covariance(columns, gamma):
    """Whitened by the theoretical covariance, the draws must have second moments I."""
    white = np.linalg.solve(np.linalg.cholesky(gamma), columns)
    size, count = columns.shape
    errors = (white @ white.T / count - np.eye(size)) / np.sqrt((1 + np.eye(size)) / count)
    assert np.abs(errors).max() < 4.5


@pytest.mark.parametrize(("model", "value"), CASES)
def test_paths_and_blocks_have_the_theoretical_covariance(model, value):
    theta = {model.dependence: value, "sigma": 2.0}
    paths = model.simulate(theta, 12, Streams(1, (), range(20_000))).x
    assert_normal_with_covariance(paths.T, model.block_moments(theta, 12)[1])
    assert_normal_with_covariance(model.block_sampler(4, 20_000, Streams(2))(theta), model.block_moments(theta, 4)[1])


@pytest.mark.parametrize("d", [-0.4, 0.1, 0.4])
def test_arfima_autocovariance_is_the_transform_of_the_spectral_density(d):
    def integrand(frequency, lag):
        return np.cos(lag * frequency) * (2 * np.sin(frequency / 2)) ** (-2 * d) / np.pi

    expected = np.array([integrate.quad(integrand, 0, np.pi, args=(lag,))[0] for lag in range(6)])
    theta = {"d": d, "sigma": 3.0}
    np.testing.assert_allclose(Arfima().autocorrelation(theta, 5), expected[1:] / expected[0], rtol=1e-6)
    assert Arfima().quantities(theta)["Var X"] == pytest.approx(9 * expected[0], rel=1e-6)


@given(st.floats(-0.499999, 0.499999), st.integers(1, 5000))
def test_arfima_can_be_simulated_at_every_d(d, n):
    x = Arfima().simulate({"d": d, "sigma": 1.0}, n, Streams(0)).x
    assert x.shape == (1, n)
    assert np.isfinite(x).all()


@pytest.mark.parametrize(("model", "value"), CASES)
def test_conditional_moments_match_a_cholesky_factor(model, value):
    theta = {model.dependence: value, "sigma": 2.0}
    x = np.random.default_rng(0).normal(size=60)
    factor = np.linalg.cholesky(model.block_moments(theta, x.size)[1])
    mean, sd = model.conditional_moments(theta, Data(x))
    np.testing.assert_allclose(sd, np.diag(factor), rtol=1e-9)
    np.testing.assert_allclose((x - mean) / sd, linalg.solve_triangular(factor, x, lower=True), atol=1e-9)


@pytest.mark.parametrize("model", [Ar1(), Arfima()])
def test_a_path_does_not_depend_on_its_batch(model):
    theta = {model.dependence: 0.3, "sigma": 1.0}
    batch = model.simulate(theta, 101, Streams(3, (), range(5))).x
    np.testing.assert_array_equal(batch[3], model.simulate(theta, 101, Streams(3, (), [3])).x[0])


@pytest.mark.parametrize("model", [Ar1(), Arfima()])
def test_theory_survives_a_wild_estimate(model):
    theta = {model.dependence: 1.0, "sigma": 1.0}
    assert not model.conditions(theta)[0].holds
    assert model.quantities(theta)["Var X"] == np.inf
    assert model.autocorrelation(theta, 3) is None
