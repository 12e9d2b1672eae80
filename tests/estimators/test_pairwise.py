import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from garchlab.estimators.base import Context
from garchlab.estimators.pairwise import Pairwise, log_pair_probabilities
from garchlab.models.poisson_ar.model import PoissonAr
from garchlab.sampling.streams import Streams

MODEL = PoissonAr(names=("beta", "phi", "sigma"))


@settings(max_examples=40)
@given(st.floats(-1, 1), st.floats(-0.95, 0.95), st.floats(0.3, 1.5), st.integers(0, 200), st.integers(0, 5))
def test_pair_probabilities_match_a_fine_grid(beta, phi, s, x, y):
    alpha, sigma = np.linspace(-9, 9, 601), s * np.sqrt(1 - phi**2)
    first = stats.norm.logpdf(alpha, 0, s) + stats.poisson.logpmf(x, np.exp(beta + alpha))
    second = stats.norm.logpdf(alpha, phi * alpha[:, None], sigma) + stats.poisson.logpmf(y, np.exp(beta + alpha))
    expected = special.logsumexp(first[:, None] + second) + 2 * np.log(alpha[1] - alpha[0])
    ours = log_pair_probabilities({"beta": beta, "phi": phi, "sigma": sigma}, np.array([[x, y], [y, x]], float))
    assert ours == pytest.approx([expected, expected], abs=1e-6)


@pytest.mark.parametrize(("beta", "phi", "sigma"), [(0.15, -0.5, 0.619), (9.0, 0.6, 0.3), (18.0, 0.5, 0.3)])
def test_estimates_are_centred_and_their_standard_errors_are_right(beta, phi, sigma):
    theta, n, replications = {"beta": beta, "phi": phi, "sigma": sigma}, 600, 300 if beta < 1 else 60
    streams = Streams(1, (), range(replications))
    fits = Pairwise().estimate_batch(MODEL.simulate(theta, n, streams).observed(), Context(MODEL, n, streams))
    assert not fits.status.any()
    sd = fits.estimates.std(axis=0)
    assert (np.abs(fits.estimates.mean(axis=0) - [beta, phi, sigma]) < 4 * sd / replications**0.5).all()
    np.testing.assert_allclose(fits.standard_errors.mean(axis=0), sd, rtol=4 / (2 * replications) ** 0.5)
