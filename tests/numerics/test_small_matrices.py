import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from garchlab.numerics.small_matrices import solve_definite, solve_in_place


@given(st.integers(2, 9), st.integers(0, 1000))
def test_solvers_invert_the_product(size, seed):
    rng = np.random.default_rng(seed)
    matrix, x = rng.normal(size=(size, size)), rng.normal(size=size)
    matrix[0, 0] = 0
    vector = matrix @ x
    solve_in_place(matrix.copy(), vector, size)
    np.testing.assert_allclose(vector, x, atol=1e-8)
    definite = matrix @ matrix.T + np.eye(size)
    vector = definite @ x
    solve_definite(definite, vector)
    np.testing.assert_allclose(vector, x, atol=1e-10)


def test_an_indefinite_system_gives_nan():
    vector = np.ones(2)
    solve_definite(np.array([[1.0, 2], [2, 1]]), vector)
    assert np.isnan(vector).all()
