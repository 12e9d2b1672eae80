"""Levenberg–Marquardt within bounds, for small problems whose residuals are cheap and computed in batches.

Steps follow curved valleys by the geodesic acceleration of Transtrum and Sethna, "Improvements to the
Levenberg–Marquardt algorithm for nonlinear least-squares minimization". Where residuals stay large, JᵀJ gains the
secant correction of Dennis, Gay and Welsch, "An adaptive nonlinear least-squares algorithm", whenever that predicted
the last step better. The damping is a multiple of the identity, so the coordinates should be of order one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from garchlab.arrays import Mask, Matrix, Vector
from garchlab.compiled import kernel
from garchlab.numerics.small_matrices import dot, solve_definite

Residuals = Callable[[Matrix], Matrix]
"""Maps a row for each point to a row of residuals for each. A row with a NaN marks an inadmissible point."""

DIFFERENCE = 1e-7
PROBE = 0.1
MAX_BEND = 0.75
"""The largest ratio of acceleration to velocity at which the second-order path is trusted."""
SMALLEST_STEP = 1e-11


@dataclass(frozen=True)
class Solution:
    """Where the search ended."""

    point: Vector
    loss: float
    """The sum of squared residuals."""
    jacobian: Matrix
    """A row for each coordinate, at the beginning of the last step."""
    converged: bool
    at_bound: Mask
    blocked: bool
    """Whether the search ended against inadmissible points."""


def least_squares(
    residuals: Residuals, start: Vector, lower: Vector, upper: Vector, tolerance: float = 1e-10, steps: int = 500
) -> Solution:
    """Minimise the sum of squares until a step lowers it, and promises to, by less than ``tolerance`` relatively."""
    point, promised = np.clip(start, lower, upper), 0.0
    damping, growth, correction = 0.0, 2.0, np.zeros((point.size, point.size))
    converged = blocked = corrected = False
    moved, previous = True, None
    for _ in range(steps):
        if moved:
            stencil = _stencil(point, upper)
            values = residuals(stencil)
            loss, jacobian, gradient, curvature, size = _linearise(stencil, values)
            if not math.isfinite(size):
                converged = blocked = math.isfinite(loss)
                break
            if previous is not None:
                _correct(correction, point, gradient, values[0], *previous)
            previous = point, gradient, jacobian
            damping = max(damping or 1e-4 * min(size, loss), 1e-15 * size, 1e-300)
        if corrected:
            system, velocity, promised, probe = _propose(point, gradient, curvature + correction, damping, lower, upper)
        if not (corrected := corrected and math.isfinite(promised)):
            system, velocity, promised, probe = _propose(point, gradient, curvature, damping, lower, upper)
        trial, length = _accelerate(point, velocity, system, jacobian, values[0], residuals(probe)[0], lower, upper)
        found = residuals(trial)[0]
        gain = loss - float(found.dot(found))
        other = promised + (1 if corrected else -1) * float(correction.dot(velocity).dot(velocity))
        corrected ^= abs(other - gain) < abs(promised - gain)
        blocked = math.isnan(gain) or (blocked and not moved)
        if moved := gain > 0:
            point, loss = trial[0], loss - gain
            damping, growth = damping * (0.2 if gain > 0.75 * promised else 0.7 if gain > 0.25 * promised else 2), 2.0
        else:
            damping, growth = damping * growth, growth * 2
        if length < SMALLEST_STEP or (abs(gain) <= tolerance * loss and 0 <= promised <= tolerance * loss):
            converged = True
            break
    return Solution(point, loss, jacobian, converged, (point <= lower) | (point >= upper), blocked)


@kernel
def _stencil(point: Vector, upper: Vector) -> Matrix:
    """Return the point, then a neighbour along each axis."""
    stencil = np.empty((point.size + 1, point.size))
    for i in range(point.size):
        for row in range(point.size + 1):
            stencil[row, i] = point[i]
        step = DIFFERENCE * max(1.0, abs(point[i]))
        stencil[i + 1, i] += step if point[i] + step <= upper[i] else -step
    return stencil


@kernel
def _linearise(stencil: Matrix, values: Matrix) -> tuple[float, Matrix, Vector, Matrix, float]:
    """Return rᵀr, Jᵀ, Jᵀr, JᵀJ and its trace."""
    size, trace = stencil.shape[1], 0.0
    jacobian, gradient, curvature = np.empty((size, values.shape[1])), np.empty(size), np.empty((size, size))
    for i in range(size):
        scale = 1 / (stencil[i + 1, i] - stencil[0, i])
        for k in range(values.shape[1]):
            jacobian[i, k] = (values[i + 1, k] - values[0, k]) * scale
        gradient[i] = dot(jacobian[i], values[0])
        for j in range(i + 1):
            curvature[i, j] = curvature[j, i] = dot(jacobian[i], jacobian[j])
        trace += curvature[i, i]
    return dot(values[0], values[0]), jacobian, gradient, curvature, trace


@kernel
def _correct(
    correction: Matrix,
    point: Vector,
    gradient: Vector,
    residual: Vector,
    old_point: Vector,
    old_gradient: Vector,
    old_jacobian: Matrix,
) -> None:
    """Update the estimate S of Σrₖ∇²rₖ so that S·step = (J − J_old)ᵀr, after shrinking it if it was too large."""
    size = point.size
    step, change, wanted, given = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    for i in range(size):
        step[i], change[i] = point[i] - old_point[i], gradient[i] - old_gradient[i]
        wanted[i] = gradient[i] - dot(old_jacobian[i], residual)
    for i in range(size):
        given[i] = dot(correction[i], step)
    ratio, slope = abs(dot(step, wanted) / dot(step, given)), dot(step, change)
    shrink, weight = ratio if ratio < 1 else 1.0, 1 / slope if slope > 0 else 0.0
    for i in range(size):
        wanted[i] -= shrink * given[i]
    excess = dot(wanted, step) * weight
    for i in range(size):
        for j in range(size):
            update = wanted[i] * change[j] + change[i] * wanted[j] - excess * change[i] * change[j]
            correction[i, j] = shrink * correction[i, j] + weight * update


@kernel
def _propose(
    point: Vector, gradient: Vector, curvature: Matrix, damping: float, lower: Vector, upper: Vector
) -> tuple[Matrix, Vector, float, Matrix]:
    """Return the damped system, its step, the decrease that the step promises and a point a little way along it.

    Coordinates are held at a bound one at a time, in the order that the step meets them, and the rest are solved
    for again. A held coordinate has an infinite diagonal entry in the system.
    """
    size = point.size
    system, held, velocity = curvature.copy(), np.zeros(size), np.empty(size)
    for i in range(size):
        pressed = (point[i] <= lower[i] and gradient[i] > 0) or (point[i] >= upper[i] and gradient[i] < 0)
        system[i, i] += np.inf if pressed else damping
    while True:
        for i in range(size):
            velocity[i] = -gradient[i] - dot(curvature[i], held)
        solve_definite(system.copy(), velocity)
        first, share, room = -1, 1.0, 0.0
        for i in range(size):
            gap = (upper[i] if velocity[i] > 0 else lower[i]) - point[i]
            if abs(gap) < share * abs(velocity[i]):
                first, share, room = i, gap / velocity[i], gap
        if first < 0:
            break
        system[first, first], held[first] = np.inf, room * (1 + 1e-12)
    promised, probe = 0.0, np.empty((1, size))
    for i in range(size):
        velocity[i] += held[i]
    for i in range(size):
        promised -= velocity[i] * (2 * gradient[i] + dot(curvature[i], velocity))
        probe[0, i] = point[i] + PROBE * velocity[i]
    return system, velocity, promised, probe


@kernel
def _accelerate(
    point: Vector,
    velocity: Vector,
    system: Matrix,
    jacobian: Matrix,
    here: Vector,
    probed: Vector,
    lower: Vector,
    upper: Vector,
) -> tuple[Matrix, float]:
    """Return the point that the second-order path reaches, and the length of the velocity."""
    size = point.size
    bend, acceleration, trial = np.empty(here.size), np.empty(size), np.empty((1, size))
    for k in range(here.size):
        bend[k] = (probed[k] - here[k]) / PROBE
    for i in range(size):
        for k in range(here.size):
            bend[k] -= jacobian[i, k] * velocity[i]
    for i in range(size):
        acceleration[i] = -2 / PROBE * dot(jacobian[i], bend)
    solve_definite(system, acceleration)
    speed = dot(velocity, velocity)
    trusted = dot(acceleration, acceleration) < MAX_BEND**2 * speed
    for i in range(size):
        reached = point[i] + velocity[i] + (acceleration[i] / 2 if trusted else 0.0)
        trial[0, i] = lower[i] if reached < lower[i] else upper[i] if reached > upper[i] else reached
    return trial, speed**0.5
