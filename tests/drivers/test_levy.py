import numpy as np
import pytest
from scipy import stats

from garchlab.drivers.levy import CompoundPoisson, VarianceGamma
from garchlab.sampling.streams import Streams

DRIVERS = [VarianceGamma(), VarianceGamma(c=3, cutoff=0.4), CompoundPoisson(rate=2, jump_sd=0.7, brownian_variance=0.3)]


def increments(driver, n, delta):
    pieces = driver.pieces(Streams(1), n, delta)
    parts = [np.diff(np.cumsum(p.jumps)[p.ends - 1], prepend=0) + p.diffusion[:, 0] * delta**0.5 for p in pieces]
    return np.concatenate(parts)


def test_variance_gamma_moments():
    assert [VarianceGamma().jump_moment(order) for order in (2, 4, 6, 8)] == [1, 3, 30, 630]


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("power", [1, 2, 3, 4])
def test_moments_equal_integrals_against_the_levy_measure(driver, power):
    assert driver.integral(lambda square: square**power) == pytest.approx(driver.jump_moment(2 * power), rel=1e-10)


def test_integral_in_three_dimensions():
    assert CompoundPoisson(rate=2, jump_sd=0.5).integral(np.square, 3) == pytest.approx(2 * 15 * 0.5**4, rel=1e-10)


@pytest.mark.parametrize("driver", DRIVERS)
def test_increments_have_the_stated_cumulants(driver):
    delta, x = 0.7, increments(driver, 400_000, 0.7)
    variance = driver.variance() * delta
    fourth = 3 * variance**2 + delta * driver.jump_moment(4) * (1 - driver.small_jump_variance() ** 2)
    for terms, expected in (
        (x, 0),
        (x**2, variance),
        (x**3, 0),
        (x**4, fourth),
        (x[1:] ** 2 * x[:-1] ** 2, variance**2),
    ):
        assert abs(terms.mean() - expected) < 4 * stats.sem(terms)


def test_variance_gamma_increments_are_laplace_when_c_delta_is_one():
    x = increments(VarianceGamma(c=2, cutoff=0.01), 50_000, 0.5)
    assert stats.kstest(x, stats.laplace(scale=0.5).cdf).pvalue > 1e-3


@pytest.mark.parametrize("rate", [1e-4, 3, 20_000])
def test_events_fill_each_interval_at_the_stated_rate(rate):
    n = min(100_000, int(2e6 / rate))
    pieces = list(CompoundPoisson(rate=rate).pieces(Streams(2), n, 0.5, 2))
    lengths = np.concatenate([np.diff(np.cumsum(p.gaps)[p.ends - 1], prepend=0) for p in pieces])
    np.testing.assert_allclose(lengths, np.full(n, 0.5), rtol=1e-9)
    assert not any(p.jumps[p.ends - 1].any() for p in pieces)
    expected = rate * 0.5 * n
    assert abs(sum(p.gaps.size for p in pieces) - n - expected) < 4 * expected**0.5
