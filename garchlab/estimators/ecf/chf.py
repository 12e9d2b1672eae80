"""The empirical characteristic function of a sample of blocks, with or without control variates (section 2.2.3)."""

import numpy as np
from numpy.typing import NDArray

from garchlab.arrays import Mask, Matrix, Vector
from garchlab.compiled import kernel, summing_kernel
from garchlab.estimators.ecf.distinct import empirical_law
from garchlab.numerics.elementary import cos_sin

Chf = NDArray[np.complex128]
"""A characteristic function's values at some nodes t."""

_SINGULAR = 1e-9
"""Cov(h) counts as singular when its determinant is below this share of the product of the controls' mean squares."""


def empirical_chf(nodes: Matrix, blocks: Matrix, discrete: bool = False) -> Chf:
    """Return the mean of exp(i⟨t, X⟩) over the blocks, (2.2.2) or (2.2.6), for each row t of ``nodes``."""
    p = len(blocks)
    return controlled_chf(nodes, blocks, (np.zeros(p), np.zeros((p, p))), np.zeros(len(nodes), bool), discrete)


def controlled_chf(
    nodes: Matrix, blocks: Matrix, moments: tuple[Vector, Matrix], controlled: Mask, discrete: bool = False
) -> Chf:
    """Return φ_H^(cv) of (2.2.16) at the ``controlled`` nodes and φ_H elsewhere, given a block's mean and covariance.

    Where the controls' sample covariance is singular, as it is when ⟨t, X⟩ takes at most two values, φ_H stands in.
    """
    mean, covariance = moments
    points, masses = empirical_law(blocks, discrete)
    values = np.empty(len(nodes), complex)
    _evaluate(nodes, points, masses, nodes @ mean, projected_variance(nodes, covariance), controlled, values)
    return values


def projected_variance(nodes: Matrix, covariance: Matrix) -> Vector:
    """Return Var⟨t, X⟩ = tᵀΓt for each node."""
    return np.asarray(np.einsum("ij,ij->i", nodes @ covariance, nodes))


@summing_kernel
def _evaluate(
    nodes: Matrix, points: Matrix, masses: Vector, means: Vector, variances: Vector, controlled: Mask, out: Chf
) -> None:
    """Fill ``out`` with P_H(f) − β̂ᵀP_H(h), with β̂ from (2.2.15).

    The controls are h = (y, y² − Var y) for y = ⟨t, X⟩ − E⟨t, X⟩. They span the same space as those of the thesis,
    and are better conditioned.
    """
    y = np.empty(masses.size)
    for node in range(nodes.shape[0]):
        for j in range(y.size):
            y[j] = -means[node]
        for row in range(points.shape[0]):
            t = nodes[node, row]
            for j in range(y.size):
                y[j] += t * points[row, j]
        value = _with_controls(y, masses, variances[node]) if controlled[node] else _without_controls(y, masses)
        out[node] = value * complex(*cos_sin(means[node]))


@summing_kernel
def _without_controls(y: Vector, masses: Vector) -> complex:
    real = imaginary = 0.0
    for j in range(y.size):
        cosine, sine = cos_sin(y[j])
        real, imaginary = real + masses[j] * cosine, imaginary + masses[j] * sine
    return complex(real, imaginary)


@summing_kernel
def _with_controls(y: Vector, masses: Vector, variance: float) -> complex:
    """Accumulate mₖ = P_H(yᵏ) and cₖ + isₖ = P_H(yᵏe^(iy)), from which all of (2.4.1) to (2.4.2) follow."""
    m1 = m2 = m3 = m4 = c0 = c1 = c2 = s0 = s1 = s2 = 0.0
    for j in range(y.size):
        cosine, sine = cos_sin(y[j])
        w0 = masses[j]
        w1 = w0 * y[j]
        w2 = w1 * y[j]
        m1, m2, m3, m4 = m1 + w1, m2 + w2, m3 + w2 * y[j], m4 + w2 * (y[j] * y[j])
        c0, c1, c2 = c0 + w0 * cosine, c1 + w1 * cosine, c2 + w2 * cosine
        s0, s1, s2 = s0 + w0 * sine, s1 + w1 * sine, s2 + w2 * sine
    v11, v12, v22 = m2 - m1 * m1, m3 - m1 * m2, m4 - m2 * m2
    determinant = v11 * v22 - v12 * v12
    if not determinant > _SINGULAR * m2 * m4:
        return complex(c0, s0)
    g1 = (v22 * m1 - v12 * (m2 - variance)) / determinant
    g2 = (v11 * (m2 - variance) - v12 * m1) / determinant
    return complex(c0 - g1 * (c1 - m1 * c0) - g2 * (c2 - m2 * c0), s0 - g1 * (s1 - m1 * s0) - g2 * (s2 - m2 * s0))


def project(nodes: Matrix, blocks: Matrix, coefficients: Chf) -> Matrix:
    """Return Re Σₜ conj(c(t))·exp(i⟨t, X⟩), a row for each row c of ``coefficients`` and a column for each block."""
    sums = np.zeros((len(coefficients), blocks.shape[1]))
    _project(nodes, np.ascontiguousarray(blocks), np.ascontiguousarray(coefficients), sums)
    return sums


@kernel
def _project(nodes: Matrix, blocks: Matrix, coefficients: Chf, sums: Matrix) -> None:
    cosines, sines = np.empty(blocks.shape[1]), np.empty(blocks.shape[1])
    for node in range(nodes.shape[0]):
        for j in range(sines.size):
            sines[j] = 0
        for row in range(blocks.shape[0]):
            t = nodes[node, row]
            for j in range(sines.size):
                sines[j] += t * blocks[row, j]
        for j in range(sines.size):
            cosines[j], sines[j] = cos_sin(sines[j])
        for row in range(sums.shape[0]):
            c = coefficients[row, node]
            for j in range(sines.size):
                sums[row, j] += c.real * cosines[j] + c.imag * sines[j]
