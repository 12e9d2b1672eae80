"""Linear algebra for use inside kernels, on matrices so small that a LAPACK call would cost more than the work."""

import math

import numpy as np

from garchlab.arrays import Matrix, Vector
from garchlab.compiled import inlined_kernel, kernel, summing_kernel


@summing_kernel
def dot(left: Vector, right: Vector) -> float:
    """Return Σ leftₖrightₖ over the length of ``right``."""
    total = 0.0
    for k in range(right.size):
        total += left[k] * right[k]
    return total


@inlined_kernel
def multiply_into(left: Matrix, right: Matrix, out: Matrix, size: int) -> None:
    """Set ``out`` to the product of two square matrices."""
    for i in range(size):
        for j in range(size):
            total = 0.0
            for k in range(size):
                total += left[i, k] * right[k, j]
            out[i, j] = total


@inlined_kernel
def cholesky_in_place(matrix: Matrix, size: int) -> bool:
    """Overwrite the lower triangle with its Cholesky factor. Return whether the matrix is positive definite."""
    definite = True
    for i in range(size):
        for j in range(i + 1):
            total = matrix[i, j]
            for k in range(j):
                total -= matrix[i, k] * matrix[j, k]
            if j < i:
                matrix[i, j] = total / matrix[j, j]
            else:
                definite &= total > 0
                matrix[i, i] = math.sqrt(total)
    return definite


@kernel
def solve_definite(matrix: Matrix, vector: Vector) -> None:
    """Overwrite ``vector`` with matrix⁻¹vector, or with NaN if the matrix is not positive definite.

    Only the lower triangle is read, and it is destroyed.
    """
    size = vector.size
    scale = 1.0 if cholesky_in_place(matrix, size) else np.nan
    for i in range(size):
        for k in range(i):
            vector[i] -= matrix[i, k] * vector[k]
        vector[i] *= scale / matrix[i, i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            vector[i] -= matrix[k, i] * vector[k]
        vector[i] /= matrix[i, i]


@inlined_kernel
def solve_in_place(matrix: Matrix, vector: Vector, size: int) -> None:
    """Overwrite ``vector`` with matrix⁻¹vector by Gaussian elimination with row pivoting, destroying the matrix."""
    for i in range(size):
        pivot = i
        for k in range(i + 1, size):
            if abs(matrix[k, i]) > abs(matrix[pivot, i]):
                pivot = k
        for j in range(size):
            matrix[i, j], matrix[pivot, j] = matrix[pivot, j], matrix[i, j]
        vector[i], vector[pivot] = vector[pivot], vector[i]
        for k in range(i + 1, size):
            factor = matrix[k, i] / matrix[i, i]
            for j in range(i + 1, size):
                matrix[k, j] -= factor * matrix[i, j]
            vector[k] -= factor * vector[i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            vector[i] -= matrix[i, k] * vector[k]
        vector[i] /= matrix[i, i]
