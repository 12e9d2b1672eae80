import numpy as np
import pytest
from scipy import stats

from garchlab.sampling.noise import Laplace, Normal, StudentT, Uniform
from garchlab.sampling.streams import Streams

LAWS = [
    (Normal(), stats.norm()),
    (StudentT(df=6), stats.t(6, scale=np.sqrt(4 / 6))),
    (Laplace(), stats.laplace(scale=np.sqrt(0.5))),
    (Uniform(), stats.uniform(-np.sqrt(3), 2 * np.sqrt(3))),
]


@pytest.mark.parametrize(("noise", "peer"), LAWS)
def test_draws_are_independent_and_follow_the_law(noise, peer):
    draws = noise.sample(Streams(1), 200_000)[0]
    assert stats.kstest(draws, peer.cdf).pvalue > 1e-3
    assert stats.spearmanr(draws[::2] ** 2, draws[1::2] ** 2).pvalue > 1e-3


@pytest.mark.parametrize(("noise", "peer"), LAWS)
def test_moments_equal_quadrature(noise, peer):
    for order in (1, 2, 4):
        assert noise.absolute_moment(order) == pytest.approx(2 * peer.expect(lambda x, r=order: x**r, lb=0))
    assert noise.mean_log_square() == pytest.approx(4 * peer.expect(np.log, lb=0), rel=1e-5)


def test_a_missing_moment_is_infinite():
    assert StudentT(df=6).absolute_moment(6) == np.inf
