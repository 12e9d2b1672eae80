import numpy as np
import pytest
from scipy import stats

from garchlab.drivers.liquidity import Fbm, Gamma, Poisson, Rosenblatt
from garchlab.sampling.laws import poisson, standard_gamma
from garchlab.sampling.streams import Streams

DRIVERS = [
    Fbm(hurst=1 / 3),
    Fbm(hurst=0.9),
    Rosenblatt(hurst=0.7, substeps=1),
    Rosenblatt(hurst=0.8, substeps=5),
    Poisson(rate=0.4),
    Poisson(rate=30),
    Gamma(shape=0.3, mean=2),
    Gamma(shape=4),
]


@pytest.mark.parametrize("driver", DRIVERS, ids=repr)
def test_moments_agree_with_simulation(driver):
    centred = driver.sample(Streams(1, replications=range(200_000)), 4) - driver.expectation()
    terms = np.column_stack([centred[:, 3], centred[:, :1] * centred])
    expected = [0, *driver.autocovariance(np.arange(4.0))]
    assert np.abs((terms.mean(axis=0) - expected) / stats.sem(terms)).max() < 4


@pytest.mark.parametrize("driver", DRIVERS, ids=repr)
def test_a_path_does_not_depend_on_its_batch(driver):
    batch = Streams(2, replications=range(40))
    together = driver.sample(batch, 301)
    assert all(np.array_equal(together[row], driver.sample(batch.row(row), 301)[0]) for row in range(40))


@pytest.mark.parametrize(
    ("hurst", "substeps", "expected"),
    [
        (2 / 3, 16, [9.2589, 1.9341, 1.0011]),
        (2 / 3, 1024, [8.4171, 1.8417, 0.9498]),
        (0.8, 16, [12.5807, 5.3998, 3.5675]),
    ],
)
def test_rosenblatt_autocovariance_equals_independent_values(hurst, substeps, expected):
    found = Rosenblatt(hurst=hurst, substeps=substeps).autocovariance(np.arange(3.0))
    np.testing.assert_allclose(found, expected, atol=5e-5)


@pytest.mark.parametrize("hurst", [0.5001, 0.55, 0.75, 0.95, 0.9999])
def test_the_rosenblatt_embedding_exists_at_every_hurst_index(hurst):
    assert np.isfinite(Rosenblatt(hurst=hurst).sample(Streams(1), 2000)).all()


@pytest.mark.parametrize("rate", [1e-3, 1, 37.5, 1e6])
def test_poisson_counts_equal_scipy_quantiles(rate):
    assert np.array_equal(poisson(Streams(3), rate, 3000), stats.poisson.ppf(Streams(3).uniform(3000), rate))


@pytest.mark.parametrize("shape", [0.05, 0.9, 1, 7])
def test_gamma_variates_follow_the_law(shape):
    assert stats.kstest(standard_gamma(Streams(4), shape, 100_000)[0], stats.gamma(shape).cdf).pvalue > 1e-3
