"""The matrices A, B and C: from a config's nested lists to named entries, and back."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from garchlab.arrays import Array, Matrix
from garchlab.errors import ParameterError
from garchlab.models.parameters import Parameter, Theta, match_names

MATRICES: Mapping[str, Parameter] = {
    "A": Parameter("d × d matrix: a jump u of G adds (Au)(Au)ᵀ to V"),
    "B": Parameter("d × d matrix whose eigenvalues have negative real parts: the decay of V between jumps"),
    "C": Parameter("d × d symmetric positive definite matrix: the floor of V"),
}


def entry_names(dimension: int) -> tuple[str, ...]:
    """Return A11, A12, …, with every entry of each matrix, row by row. From d = 10 on they read A1_1, A1_2, …"""
    axis, joint = range(1, dimension + 1), "_" if dimension > 9 else ""
    return tuple(f"{letter}{i}{joint}{j}" for letter in MATRICES for i in axis for j in axis)


def dimension_of(entries: int) -> int:
    """Return d from the number of named entries."""
    return math.isqrt(entries // 3)


def stack(theta: Theta) -> Array:
    """Return A, B and C as one 3 × d × d array."""
    dimension = dimension_of(len(theta))
    return np.array([theta[name] for name in entry_names(dimension)], float).reshape(3, dimension, dimension)


def parse_matrices(given: Mapping[str, Any]) -> dict[str, float]:
    """Return θ from nested lists, or raise `ParameterError`."""
    a, b, c = (_square(name, value) for name, value in match_names(given, MATRICES).items())
    for name, other in (("B", b), ("C", c)):
        if other.shape != a.shape:
            sizes = f"is {len(other)} × {len(other)}, but A is {len(a)} × {len(a)}"
            raise ParameterError(name, f"{sizes}. Give all three matrices the same shape.")
    if not np.array_equal(c, c.T):
        raise ParameterError("C", "must be symmetric. Make each entry equal to its mirror image.")
    if not (least := np.linalg.eigvalsh(c)[0]) > 1e-14 * np.trace(c):
        raise ParameterError("C", f"must be positive definite, but its least eigenvalue is {least:.4g}.")
    if not (largest := np.linalg.eigvals(b).real.max()) < 0:
        raise ParameterError("B", f"must have eigenvalues with negative real parts, but one has {largest:.4g}.")
    return dict(zip(entry_names(len(a)), np.ravel([a, b, c]).tolist(), strict=True))


def _square(name: str, value: Any) -> Matrix:
    rows = [[value]] if isinstance(value, int | float) else value
    nested = isinstance(rows, list | tuple) and all(isinstance(row, list | tuple) for row in rows)
    if not nested or not rows or any(len(row) != len(rows) for row in rows):
        raise ParameterError(name, "must be a square matrix, written as a list of rows such as [[1, 0.5], [0.5, 2]].")
    for entry in (entry for row in rows for entry in row):
        if isinstance(entry, bool) or not isinstance(entry, int | float) or not math.isfinite(entry):
            raise ParameterError(name, f"must hold finite numbers, not {entry!r}.")
    return np.array(rows, float)
