import numpy as np
import pytest

import garchlab

X = garchlab.simulate({"model": "ar1", "parameters": {"phi": 0.5, "sigma": 1}}, 500)["x"]


def test_long_blocks_go_without_standard_errors_and_say_so():
    fit = garchlab.fit(X, "ar1", {"name": "ecf_oracle", "p": 30})
    assert np.isnan(fit.standard_errors["phi"]) and "too long" in fit.to_dict()["reason"]


@pytest.mark.parametrize(
    ("scale", "estimator", "reason"),
    [
        (1, {"name": "ecf_control_variates", "p": 20}, "too few nodes"),
        (0.01, {"name": "ecf_simulated", "standardise": False}, "too small for the weight"),
    ],
)
def test_a_hopeless_objective_is_a_failure_with_its_reason(scale, estimator, reason):
    with pytest.raises(garchlab.InputError, match=reason):
        garchlab.fit(scale * X, "ar1", estimator)


def test_an_uncentred_series_is_centred_or_warned_of(caplog):
    np.testing.assert_allclose(garchlab.fit(X + 2, "ar1").residuals, garchlab.fit(X, "ar1").residuals, atol=1e-5)
    assert not caplog.text
    garchlab.fit(X + 2, "ar1", "ecf_oracle")
    assert "far from centred" in caplog.text
