import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from garchlab.errors import InputError, ParameterError
from garchlab.models.larch import Glarch, Larch, LarchLongMemory
from garchlab.sampling.noise import Laplace, Normal, StudentT, Uniform
from garchlab.sampling.streams import Streams


@pytest.mark.parametrize("noise", [Normal(), StudentT(df=6), Laplace(), Uniform()])
def test_the_noise_has_unit_mean_absolute_value(noise):
    paths = Larch(noise=noise).simulate({"a0": 5, "a1": -0.2}, 100_000, Streams(0))
    sizes = np.abs(paths.x / paths.latent["sigma"])
    assert abs(sizes.mean() - 1) < 4 * sizes.std() / np.sqrt(sizes.size)


@given(c1=st.floats(-1, 1), d1=st.floats(-0.99, 0.99))
def test_glarch_conditions_have_their_closed_forms(c1, d1):
    forgets, second, fourth = Glarch().conditions({"c0": 2, "c1": c1, "d1": d1})
    s2, m4 = np.pi / 2, 3 * np.pi**2 / 4
    assert forgets.value == pytest.approx(abs(d1))
    assert second.holds == (d1**2 + s2 * c1**2 < 1)
    assert fourth.value == pytest.approx(m4 * c1**4 / (1 - d1**4) + 6 * s2 * c1**2 / (1 - d1**2))


@pytest.mark.parametrize("c1", [0.62, 0.68])
def test_the_variance_grows_exactly_where_theta_2_fails(c1):
    """Under Bardet's (8), which lacks a square, both values would have a variance."""
    model, theta = Glarch(noise=Uniform(), burn_in=0), {"c0": 1, "c1": c1, "d1": -0.65}
    sigma = model.simulate(theta, 8, Streams(0, (), range(400_000))).latent["sigma"]
    rises = np.diff(sigma.var(axis=0))
    assert model.conditions(theta)[1].holds == (c1 == 0.62) == (rises[-1] < rises[0])


def test_parameters_of_any_order_are_put_in_order():
    assert list(Larch().parse({"A3": 0.1, "a1": 0, "a0": 1, "a2": 0})) == ["a0", "a1", "a2", "a3"]
    theta = Glarch().parse({"d2": 0.1, "d1": 0.2, "c1": 0.1, "c0": 1})
    assert tuple(theta) == Glarch().names_for((1, 2), 1)
    assert LarchLongMemory().names_for((), 1) == ("a0", "c", "d")


@pytest.mark.parametrize(
    ("model", "given", "key", "message"),
    [
        (Larch(), {"a0": 1, "a2": 0.1}, "a1", "is missing"),
        (Larch(), {"a0": 1, "a1": -1e200}, "a1", "at most"),
        (Larch(), {"a0": 0, "a1": 0.1}, "a0", "must be > 0"),
        (Larch(), {"a0": 1, "a999999": 0.1}, "a999999", "longest lag"),
        (Glarch(), {"c0": 1, "c1": 0.1, "b1": 0.1}, "b1", "not a parameter"),
        (Glarch(), {"c0": 1, "c1": 0.1, "d1": 0.5, "d2": 0.5}, "d1", "below 1"),
        (LarchLongMemory(), {"a0": 1, "c": 0.1, "d": 0.7}, "d", "≤ 0.5"),
    ],
)
def test_bad_parameters_are_named(model, given, key, message):
    with pytest.raises(ParameterError, match=message) as caught:
        model.parse(given)
    assert caught.value.key == key


@pytest.mark.parametrize(
    ("model", "order", "dimension"), [(Larch(), (0,), 1), (Larch(), (1, 1), 1), (Glarch(), (2,), 1), (Larch(), (), 2)]
)
def test_bad_orders_are_refused(model, order, dimension):
    with pytest.raises(InputError, match=model.name):
        model.names_for(order, dimension)


@pytest.mark.parametrize(
    ("model", "theta"),
    [
        (Glarch(), {"c0": 1, "c1": 0.1, "d1": 1}),
        (Glarch(), {"c0": 1, "c1": 0.1, "d1": -1.5}),
        (LarchLongMemory(), {"a0": 1, "c": 0.1, "d": 0.5}),
        (Larch(), {"a0": 1, "a1": 1e50}),
        (LarchLongMemory(), {"a0": 1, "c": 1e50, "d": 0.2}),
    ],
)
def test_wild_values_fail_the_conditions_and_raise_nothing(model, theta):
    assert not any(condition.holds for condition in model.conditions(theta))
    assert model.quantities(theta) == {"variance": np.inf}
