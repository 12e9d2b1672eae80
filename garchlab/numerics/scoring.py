"""A compiled minimiser for a few parameters in a box, given the gradient and a positive curvature matrix.

It is Fisher scoring (Gauss–Newton, for least squares) with a backtracking line search. BFGS updates from the last few
steps correct the curvature, so that it converges fast even where the expected Hessian is far from the real one.

The caller keeps the loop, because numba cannot cache a kernel that is handed a function::

    search = begin(start, lower, upper)
    while advance(search, objective(search.trial, search.trial_gradient, search.trial_curvature)):
        pass

The objective returns its value at ``trial``, inf or NaN where it has none, and fills the two arrays. It should be a
mean loss on standardised data, since the tolerance is absolute for values below 1.
"""

import math
from typing import NamedTuple

import numpy as np

from garchlab.arrays import Integers, Matrix, Vector
from garchlab.compiled import kernel
from garchlab.numerics.small_matrices import solve_definite

RUNNING, CONVERGED, OUT_OF_STEPS, STALLED, BAD_START = range(5)
REASONS = {
    OUT_OF_STEPS: "the optimiser reached its limit of evaluations",
    STALLED: "the optimiser found no lower point along its step",
    BAD_START: "the objective is not finite at the start",
}

TOLERANCE = 1e-12
"""The search ends when a full step promises less than this, which leaves it about √(n · TOLERANCE) standard errors
from the minimum."""

MAX_EVALUATIONS = 500
PLAIN_EVALUATIONS = 4
"""The first steps are long, and say little about the curvature where they end."""

MEMORY = 3
"""How many of the later steps correct the curvature."""

VALUE, LENGTH, SLOPE = range(3)
OUTCOME, EVALUATIONS, PAIRS = range(3)


class Search(NamedTuple):
    """The state of one minimisation. ``point`` is the best so far, and its value is ``figures[VALUE]``."""

    trial: Vector
    trial_gradient: Vector
    trial_curvature: Matrix
    point: Vector
    gradient: Vector
    target: Vector
    """Where the full step from ``point`` ends."""
    lower: Vector
    upper: Vector
    steps: Matrix
    changes: Matrix
    """The change of the gradient over each of the latest ``steps``."""
    figures: Vector
    counts: Integers


@kernel
def begin(start: Vector, lower: Vector, upper: Vector) -> Search:
    """Start a search from the point of the box that is nearest to ``start``. Equal bounds hold a parameter."""
    k = start.size
    rows, figures = np.zeros((5 + k + 2 * MEMORY, k)), np.zeros(3)
    for i in range(k):
        rows[0, i] = rows[2, i] = min(max(start[i], lower[i]), upper[i])
    figures[VALUE] = math.inf
    curvature, steps, changes = rows[5 : 5 + k], rows[5 + k : 5 + k + MEMORY], rows[5 + k + MEMORY :]
    counts = np.zeros(3, np.int64)
    return Search(rows[0], rows[1], curvature, rows[2], rows[3], rows[4], lower, upper, steps, changes, figures, counts)


@kernel
def advance(search: Search, value: float) -> bool:
    """Take in the objective at ``search.trial``, and return whether there is a new trial point to evaluate."""
    figures, counts = search.figures, search.counts
    counts[EVALUATIONS] += 1
    for i in range(search.point.size):
        if not math.isfinite(search.trial_gradient[i] + search.trial_curvature[i, i]):
            value = math.nan
    fall = -figures[LENGTH] * figures[SLOPE]
    if math.isfinite(value) and value <= figures[VALUE] - 1e-4 * fall:
        _accept(search, value)
        if abs(figures[SLOPE]) <= TOLERANCE * max(1.0, abs(value)):
            counts[OUTCOME] = CONVERGED
        elif not figures[SLOPE] < 0:
            counts[OUTCOME] = STALLED
    elif counts[EVALUATIONS] == 1:
        counts[OUTCOME] = BAD_START
    elif figures[LENGTH] < 1e-12:
        counts[OUTCOME] = STALLED
    else:
        parabola = 0.5 * fall / (value - figures[VALUE] + fall)
        figures[LENGTH] *= parabola if parabola > 0.1 else 0.1
    if counts[OUTCOME] == RUNNING and counts[EVALUATIONS] == MAX_EVALUATIONS:
        counts[OUTCOME] = OUT_OF_STEPS
    for i in range(search.point.size):  # Measured from the target, a full step lands on a bound exactly.
        search.trial[i] = search.target[i] + (1 - figures[LENGTH]) * (search.point[i] - search.target[i])
    return bool(counts[OUTCOME] == RUNNING)


@kernel
def _accept(search: Search, value: float) -> None:
    """Move to the trial point, and plan the next step from there."""
    k, counts = search.point.size, search.counts
    if counts[EVALUATIONS] > PLAIN_EVALUATIONS:
        row = counts[PAIRS] % MEMORY
        counts[PAIRS] += 1
        for i in range(k):
            search.steps[row, i] = search.trial[i] - search.point[i]
            search.changes[row, i] = search.trial_gradient[i] - search.gradient[i]
    for i in range(k):
        search.point[i], search.gradient[i] = search.trial[i], search.trial_gradient[i]
    curvature = search.trial_curvature
    for i in range(k):  # The ridge keeps a parameter that is not identified here where it is.
        curvature[i, i] += 1e-10 * curvature[i, i] + 1e-12
    for pair in range(max(0, counts[PAIRS] - MEMORY), counts[PAIRS]):
        _correct(curvature, search.steps[pair % MEMORY], search.changes[pair % MEMORY])
    _minimise_quadratic(curvature, search.gradient, search.point, search.lower, search.upper, search.target)
    slope = 0.0
    for i in range(k):
        slope += search.gradient[i] * (search.target[i] - search.point[i])
    search.figures[VALUE], search.figures[LENGTH], search.figures[SLOPE] = value, 1.0, slope


@kernel
def _correct(b: Matrix, s: Vector, y: Vector) -> None:
    """Apply the BFGS update that makes Bs = y, with Powell's damping to keep B positive definite."""
    k = s.size
    bs, sbs, sy = np.zeros(k), 0.0, 0.0
    for i in range(k):
        for j in range(k):
            bs[i] += b[i, j] * s[j]
        sbs += s[i] * bs[i]
        sy += s[i] * y[i]
    if not 0 < sbs < math.inf or sy > 10 * sbs:  # The step crossed a spike, which says little about this point.
        return
    share = 1.0 if sy >= 0.2 * sbs else 0.8 * sbs / (sbs - sy)
    for i in range(k):
        for j in range(k):
            r_i, r_j = bs[i] + share * (y[i] - bs[i]), bs[j] + share * (y[j] - bs[j])
            b[i, j] += r_i * r_j / max(sy, 0.2 * sbs) - bs[i] * bs[j] / sbs


@kernel
def _minimise_quadratic(b: Matrix, g: Vector, point: Vector, lower: Vector, upper: Vector, target: Vector) -> None:
    """Walk ``target`` from ``point`` down the model gᵀs + ½sᵀBs, holding each parameter at the bound that it meets."""
    k = g.size
    held, system, step = np.zeros(k, np.int64), np.zeros((k, k)), np.zeros(k)
    for i in range(k):
        target[i] = point[i]
        held[i] = (point[i] <= lower[i] and g[i] >= 0) or (point[i] >= upper[i] and g[i] <= 0)
    for _ in range(k):
        for i in range(k):
            step[i] = -g[i]
            for j in range(k):
                step[i] -= b[i, j] * (target[j] - point[j])
                system[i, j] = (1.0 if i == j else 0.0) if held[i] or held[j] else b[i, j]
        solve_definite(system, step)
        length, blocking, bound = 1.0, -1, 0.0
        for i in range(k):
            edge = upper[i] if step[i] > 0 else lower[i]
            if not held[i] and abs(edge - target[i]) < length * abs(step[i]):
                length, blocking, bound = abs((edge - target[i]) / step[i]), i, edge
        for i in range(k):
            if not held[i]:
                target[i] = min(max(target[i] + length * step[i], lower[i]), upper[i])
        if blocking < 0:
            return
        target[blocking], held[blocking] = bound, 1
