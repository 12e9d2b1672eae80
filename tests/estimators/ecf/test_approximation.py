import numpy as np
import pytest

from garchlab.errors import InputError
from garchlab.estimators.ecf.approximation import approximation_errors
from garchlab.models.ar1 import Ar1
from garchlab.models.garch import Agarch, Garch
from garchlab.models.poisson_ar.model import PoissonAr
from garchlab.sampling.streams import Streams


@pytest.mark.parametrize(
    ("model", "theta"),
    [
        (Ar1(), {"phi": 0.5, "sigma": 1.0}),
        (PoissonAr(), {"beta": 0.15, "phi": 0.5, "sigma": 0.619}),
        (Garch(), {"omega": 0.3, "alpha": 0.1, "beta": 0.6}),
    ],
)
def test_control_variates_lower_the_error_where_the_variance_is_small(model, theta):
    columns = approximation_errors(model, theta, Streams(1), points=200)
    small = columns["sd"] < 0.5
    assert small.sum() > 30
    assert columns["control_variates"][small].mean() < columns["monte_carlo"][small].mean() / 3


def test_the_monte_carlo_error_has_its_theoretical_size():
    """H·E|φ_H − φ|² = 1 − |φ|² (2.2.11)."""
    ratios = []
    for seed in range(200):
        columns = approximation_errors(Ar1(), {"phi": -0.5, "sigma": 2.0}, Streams(seed), blocks=100, points=50)
        ratios.append(np.mean(100 * columns["monte_carlo"] ** 2 / -np.expm1(-(columns["sd"] ** 2))))
    assert abs(np.mean(ratios) - 1) < 4 * np.std(ratios) / 200**0.5


def test_models_without_the_needed_moments_are_refused():
    with pytest.raises(InputError, match="cannot draw blocks"):
        approximation_errors(Agarch(), {}, Streams(0))
    with pytest.raises(InputError, match="no finite variance"):
        approximation_errors(Garch(), {"omega": 0.1, "alpha": 0.3, "beta": 0.8}, Streams(0))
