import numpy as np
import pytest
from scipy import stats

from garchlab.models.base import Data
from garchlab.models.poisson_ar.model import PoissonAr
from garchlab.sampling.streams import Streams

MODEL = PoissonAr()
THETA = {"beta": 0.15, "phi": -0.5, "sigma": 0.619}


def assert_means(samples, expected):
    errors = samples.std(axis=-1) / np.sqrt(samples.shape[-1])
    assert (np.abs(samples.mean(axis=-1) - expected) < 4 * errors).all()


@pytest.mark.parametrize("source", ["paths", "blocks"])
def test_simulated_moments_match_the_theory(source):
    if source == "paths":
        blocks = MODEL.simulate(THETA, 3, Streams(1, (), range(200_000))).x.T
    else:
        blocks = MODEL.block_sampler(3, 200_000, Streams(1))(THETA)
    mean, covariance = MODEL.block_moments(THETA, 3)
    centred = blocks - mean[:, None]
    assert_means(blocks, mean)
    assert_means(centred[:, None] * centred, covariance)
    np.testing.assert_allclose(MODEL.autocorrelation(THETA, 2), covariance[0, 1:] / covariance[0, 0])


def test_the_latent_intensity_is_the_mean_of_the_counts():
    paths = MODEL.simulate(THETA, 100_000, Streams(2))
    intensity = paths.latent["intensity"]
    assert_means((paths.x - intensity) ** 2 / intensity, 1)


@pytest.mark.parametrize(
    ("beta", "phi", "sigma", "dispersion"), [(-0.613, 0.9, 0.622, 10), (0.15, 0.5, 0.619, 1), (0.373, -0.5, 0.22, 0.1)]
)
def test_the_published_settings_have_their_index_of_dispersion(beta, phi, sigma, dispersion):
    quantities = MODEL.quantities({"beta": beta, "phi": phi, "sigma": sigma})
    assert quantities["index of dispersion D of the intensity"] == pytest.approx(dispersion, rel=0.02)


def test_the_start_is_consistent():
    search = MODEL.search(MODEL.simulate(THETA, 400_000, Streams(3)).x[0])
    assert search.theta(search.start) == pytest.approx(THETA, abs=0.02)


@pytest.mark.parametrize("theta", [THETA, {"beta": -0.613, "phi": 0.9, "sigma": 0.622}])
def test_predictions_are_near_those_of_an_exact_filter_on_a_grid(theta):
    x = MODEL.simulate(theta, 200, Streams(4)).x[0]
    alpha = np.linspace(-10, 10, 1000)
    rate, transition = (
        np.exp(theta["beta"] + alpha),
        stats.norm.pdf(alpha[:, None], theta["phi"] * alpha, theta["sigma"]),
    )
    law, exact = stats.norm.pdf(alpha, 0, theta["sigma"] / np.sqrt(1 - theta["phi"] ** 2)), []
    for count in x:
        law /= law.sum()
        exact.append((law @ rate, np.sqrt(law @ (rate + rate**2) - (law @ rate) ** 2)))
        law = transition @ (law * stats.poisson.pmf(count, rate))
    mean, sd = MODEL.conditional_moments(theta, Data(x))
    np.testing.assert_allclose(mean, np.array(exact)[:, 0], rtol=0.1)
    np.testing.assert_allclose(sd, np.array(exact)[:, 1], rtol=0.2)


@pytest.mark.parametrize("wild", [{"phi": 1.0}, {"beta": 1e4}, {"sigma": 1e200}])
def test_theory_survives_a_wild_estimate(wild):
    assert not np.isfinite(MODEL.quantities(THETA | wild)["Var X"])
    assert MODEL.autocorrelation(THETA | wild, 3) is None
