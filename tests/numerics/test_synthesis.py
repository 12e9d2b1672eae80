import numpy as np
import pytest

from garchlab.numerics.synthesis import plan_synthesis, synthesise


@pytest.mark.parametrize("packs", [1, 2, 3, 4, 5, 15, 72, 125, 360, 12_500, 2**14])
@pytest.mark.parametrize("share", [0.3, 0.5, 1])
def test_equals_numpy(packs, share):
    rng, half = np.random.default_rng(packs), 8 * packs
    spectrum = rng.standard_normal(2 * half + 2).view(complex)
    expected = np.fft.irfft(spectrum, norm="forward")[: int(2 * half * share) + 1]
    out = np.empty(expected.shape)
    synthesise(plan_synthesis(half), spectrum, out)
    np.testing.assert_allclose(out, expected, rtol=0, atol=1e-13 * np.sqrt(half))


def test_a_length_with_a_large_prime_factor_is_refused():
    with pytest.raises(ValueError, match="56 frequencies"):
        plan_synthesis(56)
