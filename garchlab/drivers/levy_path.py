"""A piece of a Lévy process as a list of events: its jumps, merged with the times of observation."""

from dataclasses import dataclass

import numpy as np

from garchlab.arrays import Integers, Matrix, Vector
from garchlab.compiled import kernel


@dataclass(frozen=True)
class LevyPath:
    """The randomness behind some consecutive returns. An observation is an event whose jump is zero."""

    delta: float
    gaps: Vector
    """The time from the previous event to each event."""
    jumps: Matrix
    """A row for each event."""
    ends: Integers
    """Return i is made of the events from ``ends[i − 1]`` up to, but without, ``ends[i]``."""
    diffusion: Matrix
    """For each return, a normal vector with the variance of L's continuous part over one unit of time."""


@kernel
def merge_events(waits: Vector, rate: float, sizes: Matrix, n: int, delta: float) -> tuple[Vector, Matrix, Integers]:
    """Return the ``gaps``, ``jumps`` and ``ends`` of n intervals, for jumps that arrive at ``rate`` per interval.

    ``waits`` are standard exponentials that reach beyond the last interval. Jump j, at t intervals from the start, is
    event j + ⌊t⌋. Placing it by that index avoids a branch that no processor can predict.
    """
    clock, ends = np.empty(waits.size + n + 1), np.zeros(n, np.int64)
    jumps = np.zeros((waits.size + n, sizes.shape[1]))
    clock[0], time, scale, count = 0.0, 0.0, 1 / rate, waits.size
    for j in range(waits.size):
        time += waits[j] * scale
        if time >= n:
            count = j
            break
        interval = np.uint64(time)
        event = np.uint64(j) + interval
        clock[event + np.uint64(1)], jumps[event, 0], ends[interval] = time, sizes[j, 0], j + 1
        if sizes.shape[1] > 1:
            for axis in range(1, sizes.shape[1]):
                jumps[event, axis] = sizes[j, axis]
    passed = 0
    for i in range(n):
        passed = max(passed, ends[i])
        ends[i] = passed + i + 1
        clock[passed + i + 1] = i + 1
    for k in range(count + n):
        clock[k] = (clock[k + 1] - clock[k]) * delta
    return clock[: count + n], jumps[: count + n], ends
