import numpy as np
import pytest
from scipy import optimize, stats
from statsmodels.tsa.arima.model import ARIMA

from garchlab.estimators.base import Context
from garchlab.estimators.gaussian_mle import GaussianMle
from garchlab.models.ar1 import Ar1
from garchlab.models.arfima import Arfima
from garchlab.models.base import Data
from garchlab.sampling.streams import Streams

AR1, ARFIMA = Ar1(names=("phi", "sigma")), Arfima(names=("d", "sigma"))


def fit(model, x, mean="estimated"):
    return GaussianMle(mean=mean).estimate(Data(x), Context(model, x.size, Streams(0)))


@pytest.mark.parametrize("mean", ["estimated", "known"])
def test_arfima_maximises_the_dense_normal_density(mean):
    x = ARFIMA.simulate({"d": 0.3, "sigma": 2.0}, 50, Streams(1)).x[0] + 0.5

    def loss(point):
        covariance = ARFIMA.block_moments({"d": point[0], "sigma": point[1]}, x.size)[1]
        return -stats.multivariate_normal.logpdf(x - point[2] * (mean == "estimated"), cov=covariance)

    best = optimize.minimize(loss, [0, 1, 0], bounds=[(-0.49, 0.49), (0.1, 9), (-9, 9)], tol=1e-13)
    ours = fit(ARFIMA, x, mean)
    assert [*ours.estimates.values(), ours.details.get("mean", 0)] == pytest.approx(best.x, abs=1e-4)
    assert ours.details["log_likelihood"] == pytest.approx(-best.fun, abs=1e-7)


def test_ar1_agrees_with_statsmodels():
    x = AR1.simulate({"phi": -0.6, "sigma": 2.0}, 300, Streams(2)).x[0] + 5
    peer, ours = ARIMA(x, order=(1, 0, 0)).fit(cov_type="approx"), fit(AR1, x)
    mean, phi, variance = peer.params
    assert [ours.details["mean"], *ours.estimates.values()] == pytest.approx([mean, phi, variance**0.5], abs=1e-4)
    assert list(ours.standard_errors.values()) == pytest.approx(peer.bse[1:] / [1, 2 * variance**0.5], rel=1e-3)


def test_arfima_has_its_asymptotic_standard_errors_on_a_long_series():
    n, theta = 50_000, {"d": 0.4, "sigma": 2.0}
    ours = fit(ARFIMA, ARFIMA.simulate(theta, n, Streams(3)).x[0])
    assert ours.standard_errors == pytest.approx({"d": (6 / n) ** 0.5 / np.pi, "sigma": (2 / n) ** 0.5}, rel=0.03)
    assert all(abs(ours.estimates[name] - theta[name]) < 4 * ours.standard_errors[name] for name in theta)


@pytest.mark.parametrize("scale", [1e-150, 0.01, 100])
def test_the_unit_of_the_data_does_not_matter(scale):
    x = ARFIMA.simulate({"d": 0.2, "sigma": 1.0}, 200, Streams(4)).x[0]
    d, sigma = fit(ARFIMA, x).estimates.values()
    assert fit(ARFIMA, scale * x).estimates == pytest.approx({"d": d, "sigma": scale * sigma}, rel=1e-5, abs=0)


def test_an_overdifferenced_series_ends_on_the_boundary():
    ours = fit(ARFIMA, np.diff(np.random.default_rng(5).normal(size=500)))
    assert (ours.boundary, ours.standard_errors) == (True, None)
    assert ours.estimates["d"] == pytest.approx(-0.5, abs=1e-3)
