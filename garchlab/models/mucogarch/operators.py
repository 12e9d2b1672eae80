"""Linear maps on symmetric matrices, written as matrices that act on their vech."""

from functools import cache

import numpy as np

from garchlab.arrays import Array, Integers, Matrix, Vector
from garchlab.compiled import inlined_kernel


@inlined_kernel
def position(i: int, j: int) -> int:
    """Return where the entry (i, j) of a symmetric matrix stands in its vech."""
    high, low = max(i, j), min(i, j)
    return high * (high + 1) // 2 + low


@inlined_kernel
def fill_operator(drift: Matrix, weight: float, factor: Matrix, out: Matrix) -> None:
    """Fill ``out`` with the map X ↦ drift·X + X·driftᵀ + weight·factor·X·factorᵀ."""
    row = 0
    for i in range(len(drift)):
        for j in range(i + 1):
            column = 0
            for k in range(len(drift)):
                for m in range(k):
                    out[row, column + m] = weight * (factor[i, k] * factor[j, m] + factor[i, m] * factor[j, k])
                out[row, column + k] = weight * factor[i, k] * factor[j, k]
                column += k + 1
            for k in range(len(drift)):
                out[row, position(k, j)] += drift[i, k]
                out[row, position(i, k)] += drift[j, k]
            row += 1


def operator(drift: Matrix, weight: float, factor: Matrix) -> Matrix:
    """Return the map of `fill_operator`."""
    size = len(drift) * (len(drift) + 1) // 2
    out = np.empty((size, size))
    fill_operator(np.ascontiguousarray(drift), float(weight), np.ascontiguousarray(factor), out)
    return out


@cache
def triangle(size: int) -> tuple[Integers, Integers]:
    """Return the rows and the columns of the entries of a vech."""
    rows, columns = np.tril_indices(size)
    return rows, columns


@cache
def positions(size: int) -> Integers:
    """Return the matrix of `position`s, so that ``vech[positions(size)]`` is the whole matrix."""
    out = np.empty((size, size), np.int64)
    out[triangle(size)] = out.T[triangle(size)] = np.arange(size * (size + 1) // 2)
    return out


def vech(matrix: Array) -> Vector:
    """Return the lower triangle, row by row."""
    return np.asarray(matrix[triangle(len(matrix))])


@cache
def pairings(dimension: int) -> Integers:
    """Describe P(X) = X + QX + K_dQX, that is P(X)[ij, kl] = X[ij, kl] + X[ik, jl] + X[il, jk].

    For each entry of the vech of P(X), return the row and column of the three entries of X that it adds up.
    """
    rows, columns = triangle(dimension)
    first, second = triangle(rows.size)
    i, j, k, m = rows[first], columns[first], rows[second], columns[second]
    inner = positions(dimension)
    terms = ((i, j, k, m), (i, k, j, m), (i, m, j, k))
    return np.stack([np.column_stack([inner[a, b], inner[c, d]]) for a, b, c, d in terms], axis=1)
